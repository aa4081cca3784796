/*
 * The workers whose floors count. One that is parked, vacant or dormant is not on the roll, and so
 * costs the others nothing. It changes under the engine's lock, and is read without.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_ROLL_H
#define PIMRT_EMU_ENGINE_NATIVE_ROLL_H

#include <sched.h>

#include "emu/engine/worker.h"

/* A sequence lock: version is odd while the rest changes. Entries past count stay valid. */
struct roll {
    _Alignas(NO_SHARING) _Atomic uint32_t version;
    _Atomic uint32_t count;
    _Atomic int64_t dormant_offset_ps; /* The least away_offset_ps of the dormant; see away.h. */
    struct worker *_Atomic workers[2 * MAX_AGENTS];
};

static inline uint32_t roll_read_begin(const struct roll *roll)
{
    uint32_t version;
    while ((version = atomic_load(&roll->version)) % 2)
        sched_yield();
    return version;
}

static inline bool roll_read_end(const struct roll *roll, uint32_t version)
{
    return atomic_load(&roll->version) == version;
}

/* Call it before and after the calls below. */
static inline void roll_change(struct roll *roll)
{
    atomic_fetch_add(&roll->version, 1);
}

static inline void roll_add(struct roll *roll, struct worker *worker)
{
    worker->place_on_roll = atomic_load(&roll->count);
    atomic_store(&roll->workers[worker->place_on_roll], worker);
    atomic_fetch_add(&roll->count, 1);
}

static inline void roll_remove(struct roll *roll, const struct worker *worker)
{
    struct worker *last = atomic_load(&roll->workers[atomic_load(&roll->count) - 1]);
    last->place_on_roll = worker->place_on_roll;
    atomic_store(&roll->workers[last->place_on_roll], last);
    atomic_fetch_sub(&roll->count, 1);
}

#endif
