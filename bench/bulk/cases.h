/* How fast the bulk-bitwise module is emulated, through the public calls. */
#ifndef PIMRT_BENCH_BULK_CASES_H
#define PIMRT_BENCH_BULK_CASES_H

#include "bench/bulk/data.h"

enum { BULK_CASES = 6 };

struct bulk_case {
    const char *name, *help;
    double target; /* The least ratio to the plain loop; 0 for none. */
    pim_bulk_instruction instruction;
    uint64_t (*reference)(uint32_t a, uint32_t b); /* One row's result, or its term of a sum. */
};

extern const struct bulk_case bulk_cases[BULK_CASES];

/* Medians over the rounds, in wall time. */
struct bulk_result {
    double rows_per_s, peer_rows_per_s, ratio;
};

/* Takes turns with the plain loop, and checks both. @return NULL, or what went wrong. */
const char *bulk_case_run(const struct bulk_case *test, const struct bulk_data *data,
                          struct bulk_result *result);

#endif
