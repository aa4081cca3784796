/* The same random operands twice: in a table of the module, and in ordinary arrays. */
#ifndef PIMRT_BENCH_BULK_DATA_H
#define PIMRT_BENCH_BULK_DATA_H

#include <pimrt/table.h>

#include "bench/bulk/plain_loop.h"

/* Each operand has 32 columns from here. */
enum { COLUMN_A = 0, COLUMN_B = 32, COLUMN_COPY_OF_A = 64, FIRST_FREE_COLUMN = 96 };

struct bulk_data {
    pim_machine *machine;
    pim_table *table;
    uint64_t rows;
    uint32_t *a, *b, *c;
    size_t array_bytes; /* Of each. */
    struct plain_loop loop;
};

/* @return NULL, or what went wrong. Call bulk_data_free() either way. */
const char *bulk_data_make(struct bulk_data *data, pim_machine *machine, uint64_t rows);
void bulk_data_free(struct bulk_data *data);

struct bulk_memory {
    double used_mb;   /* All that is resident but the three arrays; not positive if unknown. */
    double target_mb; /* 1.1 times the scopes, plus 50 MB. */
};

struct bulk_memory bulk_data_memory(const struct bulk_data *data);

#endif
