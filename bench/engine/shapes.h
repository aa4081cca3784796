/* The workloads that pimrt and its SystemC peer both run. */
#ifndef PIMRT_BENCH_ENGINE_SHAPES_H
#define PIMRT_BENCH_ENGINE_SHAPES_H

#include <pimrt/random.h>

enum { CORES = 60, THINK_NS = 80, HOLD_NS = 10 };

static inline uint32_t next_step_ns(uint64_t *random)
{
    return 10 + pim_random_below(random, 91);
}

#endif
