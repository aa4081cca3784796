/* The microbenchmarks of "SynCron", section 6.1.1: all NDP cores on one variable. */
#ifndef PIMRT_BENCH_SYNC_PRIMITIVES_H
#define PIMRT_BENCH_SYNC_PRIMITIVES_H

#include <pimrt/pimrt.h>

struct primitive_bench {
    const char *name;
    void (*body)(unsigned core, void *run);
};

enum { PRIMITIVE_BENCHES = 4 };

extern const struct primitive_bench primitive_benches[PRIMITIVE_BENCHES];

/*
 * Each core computes for @p interval instructions and then synchronizes, @p ops times. The run
 * checks what the primitive promises.
 * @return NULL, or what went wrong.
 */
const char *primitive_bench_run(pim_machine *machine, const struct primitive_bench *bench,
                                uint64_t interval, uint64_t ops, double *ops_per_s);

#endif
