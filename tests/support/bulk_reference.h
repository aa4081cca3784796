/* What bulk-bitwise operations should give, worked out one row at a time on plain numbers. */
#ifndef PIMRT_TESTS_SUPPORT_BULK_REFERENCE_H
#define PIMRT_TESTS_SUPPORT_BULK_REFERENCE_H

#include <pimrt/bulk.h>

/* Fields hold their bits as pim_field_read() gives them. Those that are not used may be NULL. */
struct bulk_rows {
    const uint64_t *a, *b, *where;
};

/* The new dst of one row, for an operation up to PIM_BULK_BETWEEN. */
uint64_t bulk_reference_row(const pim_bulk_instruction *instruction, uint64_t a, uint64_t b,
                            bool where);

/*
 * Any valid instruction, on all rows of a scope. @p dst holds the field's old values and gets the
 * new ones; it may be one of the operands if the instruction works in place.
 */
void bulk_reference(const pim_bulk_instruction *instruction, struct bulk_rows operands,
                    uint64_t dst[PIM_SCOPE_ROWS]);

/* Bits for a field of @p width. Half the time they are at or next to a signed or unsigned limit. */
uint64_t bulk_awkward_value(uint64_t *random, unsigned width);

#endif
