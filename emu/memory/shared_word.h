/*
 * Accesses to a word of the units' memory on the real host. Its node is not the only thread there:
 * one that is no core may make the atomic calls too, and neither may lose the other's update.
 */
#ifndef PIMRT_EMU_MEMORY_SHARED_WORD_H
#define PIMRT_EMU_MEMORY_SHARED_WORD_H

#include <stdatomic.h>

#include "emu/engine/compiler.h"
#include "emu/order/access.h"

static ALWAYS_INLINE uint64_t shared_load(const void *at, uint32_t bytes, memory_order order)
{
    return bytes == sizeof(uint64_t) ? atomic_load_explicit((const _Atomic uint64_t *)at, order)
                                     : atomic_load_explicit((const _Atomic uint32_t *)at, order);
}

static ALWAYS_INLINE void shared_store(void *at, uint32_t bytes, uint64_t value, memory_order order)
{
    if (bytes == sizeof(uint64_t))
        atomic_store_explicit((_Atomic uint64_t *)at, value, order);
    else
        atomic_store_explicit((_Atomic uint32_t *)at, (uint32_t)value, order);
}

static inline bool shared_replace(void *at, uint32_t bytes, uint64_t old, uint64_t value)
{
    uint32_t narrow = (uint32_t)old;
    return bytes == sizeof(uint64_t)
               ? atomic_compare_exchange_weak((_Atomic uint64_t *)at, &old, value)
               : atomic_compare_exchange_weak((_Atomic uint32_t *)at, &narrow, (uint32_t)value);
}

/*
 * As access_perform(), atomically, on the access's own bytes at @p at. A load is an acquire and a
 * store a release; they pair with each other across threads.
 */
static ALWAYS_INLINE uint64_t shared_perform(const struct access *access, void *at)
{
    if (access->op == MEMORY_LOAD)
        return shared_load(at, access->bytes, memory_order_acquire);
    if (access->op == MEMORY_STORE) {
        shared_store(at, access->bytes, access->value, memory_order_release);
        return 0;
    }
    uint64_t old;
    do
        old = shared_load(at, access->bytes, memory_order_relaxed);
    while (!shared_replace(at, access->bytes, old, access_result(access, old)));
    return old;
}

#endif
