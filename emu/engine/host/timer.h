/* Real time: the cycle counter where it is reliable, else the monotonic clock. */
#ifndef PIMRT_EMU_ENGINE_HOST_TIMER_H
#define PIMRT_EMU_ENGINE_HOST_TIMER_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#include "emu/engine/config.h"

struct timer {
    bool cycles;
    double ns_per_tick;
};

/* The first use of the cycle counter in a process calibrates it, for a millisecond. */
struct timer timer_choose(enum timer_choice choice);

static inline uint64_t clock_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static inline uint64_t timer_ticks(const struct timer *timer)
{
#ifdef __x86_64__
    if (timer->cycles)
        return __builtin_ia32_rdtsc();
#endif
    (void)timer;
    return clock_ns(CLOCK_MONOTONIC);
}

/* Negative if @p to is the earlier, as two CPUs' counters may differ slightly. */
static inline double timer_span_ns(const struct timer *timer, uint64_t from, uint64_t to)
{
    return (double)(int64_t)(to - from) * timer->ns_per_tick;
}

#endif
