/*
 * The cells of one scope, and the kernels that work on them.
 *
 * They are kept by column, with the crossbar as the innermost index, so that an operation is a few
 * vector instructions for each column, and a cache line is one word from each of 16 columns.
 */
#ifndef PIMRT_EMU_BULK_ARRAY_H
#define PIMRT_EMU_BULK_ARRAY_H

#include <pimrt/bulk.h>

enum { CROSSBAR_ROWS = PIM_SCOPE_ROWS / PIM_CROSSBARS };

/* Row r of a column is bit r % 32 of its word r / 32. It is aligned to a page. */
struct array {
    uint32_t columns[PIM_SCOPE_COLUMNS][CROSSBAR_ROWS];
};

enum kernel_choice { KERNELS_AUTO, KERNELS_PORTABLE, KERNELS_AVX2, KERNELS_AVX512 };

/*
 * Their arguments must be valid, and an instruction as bulk_instruction_is_valid() left it.
 * execute() uses up to 20 KB of stack, and the other two up to 6 KB.
 */
struct kernels {
    const char *name;
    void (*execute)(struct array *array, const pim_bulk_instruction *instruction);
    void (*write)(struct array *array, uint32_t row, uint32_t count, pim_field field,
                  const uint64_t *values);
    void (*read)(const struct array *array, uint32_t row, uint32_t count, pim_field field,
                 uint64_t *values);
};

/* @return NULL if this processor cannot run them. KERNELS_AUTO gives the fastest that it can. */
const struct kernels *kernels_find(enum kernel_choice choice);

#endif
