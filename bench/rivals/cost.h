/*
 * The performance model of "PIM-Managed Concurrent Data Structures", section 3.2, for code that
 * runs on host cores. With inject=off nothing is charged, and the code runs at the host's speed.
 */
#ifndef PIMRT_BENCH_RIVALS_COST_H
#define PIMRT_BENCH_RIVALS_COST_H

#include "bench/driver.h"

struct cost {
    bool injects;
    double cpu_ns, llc_ns, atomic_ns;
};

/* The model's view of a cache line that atomic operations compete for. Start with it zeroed. */
struct contended_line {
    _Atomic double free_ns;
};

struct cost cost_of(const pim_machine *machine);

/* Other cores may run during each of these. */
static inline void charge_memory(const struct cost *cost, uint64_t accesses)
{
    if (cost->injects && accesses)
        pim_delay_ns((double)accesses * cost->cpu_ns);
}

static inline void charge_cache(const struct cost *cost)
{
    if (cost->injects)
        pim_delay_ns(cost->llc_ns);
}

void wait_for_line(const struct cost *cost, struct contended_line *line);

/* Call it before an atomic operation on @p line. Those that compete complete one after another. */
static inline void charge_atomic(const struct cost *cost, struct contended_line *line)
{
    if (cost->injects)
        wait_for_line(cost, line);
}

/* One turn of a short spin. It always lets the core that is waited for run. */
static inline void spin_once(const struct cost *cost)
{
    pim_delay_ns(cost->llc_ns > 1 ? cost->llc_ns : 1);
}

#endif
