/* Real time divided by the dilation: a line, which bends when the dilation changes. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_MODEL_CLOCK_H
#define PIMRT_EMU_ENGINE_NATIVE_MODEL_CLOCK_H

#include <stdatomic.h>

#include "emu/engine/compiler.h"
#include "emu/engine/host/timer.h"

/* A sequence lock: version is odd while the other fields change. */
struct model_clock {
    _Alignas(NO_SHARING) _Atomic uint32_t version;
    _Atomic uint64_t base_ticks;
    _Atomic uint64_t base_ps;
    _Atomic double ps_per_tick;
    _Atomic double dilation;
    struct timer timer;
};

struct clock_reading {
    uint64_t ticks;
    uint64_t now_ps;
    double dilation;
};

static inline struct clock_reading model_clock_read(const struct model_clock *clock)
{
    for (;;) {
        /* Each acquire keeps the later loads after it; they pair with model_clock_set(). */
        struct clock_reading reading;
        const uint32_t version = atomic_load_explicit(&clock->version, memory_order_acquire);
        const uint64_t base_ticks = atomic_load_explicit(&clock->base_ticks, memory_order_acquire);
        reading.dilation = atomic_load_explicit(&clock->dilation, memory_order_acquire);
        reading.now_ps = atomic_load_explicit(&clock->base_ps, memory_order_acquire);
        const double rate = atomic_load_explicit(&clock->ps_per_tick, memory_order_acquire);
        if (LIKELY(version % 2 == 0 &&
                   version == atomic_load_explicit(&clock->version, memory_order_relaxed))) {
            reading.ticks = timer_ticks(&clock->timer);
            const int64_t elapsed = (int64_t)(reading.ticks - base_ticks);
            if (elapsed > 0)
                reading.now_ps += (uint64_t)(int64_t)((double)elapsed * rate);
            return reading;
        }
        cpu_relax();
    }
}

/* Makes the time @p now_ps at @p ticks, passing at @p dilation from there. One thread at a time. */
static inline void model_clock_set(struct model_clock *clock, uint64_t ticks, uint64_t now_ps,
                                   double dilation)
{
    const uint32_t version = atomic_fetch_add(&clock->version, 1);
    /* A reader that sees any of these also sees the odd version above, and tries again. */
    atomic_store_explicit(&clock->base_ticks, ticks, memory_order_release);
    atomic_store_explicit(&clock->base_ps, now_ps, memory_order_release);
    atomic_store_explicit(&clock->dilation, dilation, memory_order_release);
    atomic_store_explicit(&clock->ps_per_tick, clock->timer.ns_per_tick * 1000 / dilation,
                          memory_order_release);
    atomic_store_explicit(&clock->version, version + 2, memory_order_release);
}

/* The wall time that @p span_ps of model time takes. */
static inline double wall_ns(const struct clock_reading *reading, uint64_t span_ps)
{
    return (double)(int64_t)span_ps * reading->dilation * 1e-3;
}

/* The other way round. */
static inline uint64_t model_ps(const struct clock_reading *reading, double span_ns)
{
    return (uint64_t)(span_ns * 1000 / reading->dilation);
}

#endif
