/* Any number of rows, over as many scopes as they need. Row r is in scope r / PIM_SCOPE_ROWS. */
#ifndef PIMRT_TABLE_H
#define PIMRT_TABLE_H

#include <pimrt/bulk.h>

PIM_BEGIN_DECLS

typedef struct pim_table pim_table;

/** Zeroed rows that last until pim_close(). @return NULL if the module or the host has no room. */
PIM_API pim_table *pim_table_new(pim_machine *machine, uint64_t rows);

PIM_API uint64_t pim_table_rows(const pim_table *table);
PIM_API size_t pim_table_scopes(const pim_table *table);

/** @return NULL past the last. */
PIM_API pim_scope *pim_table_scope(const pim_table *table, size_t index);

/** As pim_field_write() and pim_field_read(). They are fastest outside a core. */
PIM_API int pim_table_write(pim_table *table, uint64_t row, uint64_t count, pim_field field,
                            const uint64_t *values);
PIM_API int pim_table_read(pim_table *table, uint64_t row, uint64_t count, pim_field field,
                           uint64_t *values);

/**
 * Issues a program of @p length instructions to @p count scopes from @p first on, scope by scope,
 * with a scope fence before, between and after them. Reductions leave out the rows of the last
 * scope that are past the table's end. Call it from a core.
 *
 * @return 0, or as pim_bulk_issue(); a bad instruction anywhere in the program changes nothing.
 */
PIM_API int pim_table_issue(pim_table *table, size_t first, size_t count,
                            const pim_bulk_instruction *program, size_t length);

/**
 * Issues a reduction to every scope, and combines the crossbars' results in *result, which is
 * sign-extended if the reduction is signed. dst must be wide enough for one crossbar's 1,024 rows:
 * 11 columns for a count, and for a sum 10 more than a, up to 64. The total wraps at 64 bits. Call
 * it from a core.
 */
PIM_API int pim_table_reduce(pim_table *table, const pim_bulk_instruction *reduction,
                             uint64_t *result);

PIM_END_DECLS

#endif
