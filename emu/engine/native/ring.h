/*
 * A lock-free ring of messages for a single producer and a single consumer. A zeroed ring is empty.
 *
 * A slot carries its own full mark, so passing a message moves one cache line. The mark is the top
 * bit of the time stamp, and flips with each lap.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_RING_H
#define PIMRT_EMU_ENGINE_NATIVE_RING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

#include "emu/engine/message.h"

enum { RING_SLOTS = 256 };

#define RING_LAP_BIT (UINT64_C(1) << 63)

struct ring_slot {
    _Alignas(CACHE_LINE) _Atomic uint64_t stamp;
    unsigned char rest[sizeof(struct message) - sizeof(uint64_t)];
};

struct ring_spsc {
    _Alignas(NO_SHARING) uint32_t put; /* The producer's line. */
    uint32_t taken_seen;
    _Alignas(NO_SHARING) _Atomic uint32_t taken; /* The consumer's line. */
    _Alignas(NO_SHARING) struct ring_slot slots[RING_SLOTS];
};

static inline uint64_t ring_lap(uint32_t position)
{
    return position / RING_SLOTS % 2 ? 0 : RING_LAP_BIT;
}

/* @return false if the ring is full. */
static ALWAYS_INLINE bool ring_put(struct ring_spsc *ring, const struct message *message)
{
    const uint32_t position = ring->put;
    if (UNLIKELY(position - ring->taken_seen == RING_SLOTS)) {
        /* The consumer has read the slots before we overwrite them; pairs with ring_take(). */
        ring->taken_seen = atomic_load_explicit(&ring->taken, memory_order_acquire);
        if (position - ring->taken_seen == RING_SLOTS)
            return false;
    }
    struct ring_slot *slot = &ring->slots[position % RING_SLOTS];
    memcpy(slot->rest, (const char *)message + sizeof(uint64_t), sizeof slot->rest);
    /* Publishes the message and all that its sender wrote; pairs with ring_ready(). */
    atomic_store_explicit(&slot->stamp, message->arrival_ps | ring_lap(position),
                          memory_order_release);
    ring->put = position + 1;
    return true;
}

static ALWAYS_INLINE bool ring_ready(struct ring_spsc *ring)
{
    const uint32_t position = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    /* Orders the mark before the reads of the message; pairs with the release in ring_put(). */
    const uint64_t stamp =
        atomic_load_explicit(&ring->slots[position % RING_SLOTS].stamp, memory_order_acquire);
    return (stamp & RING_LAP_BIT) == ring_lap(position);
}

/* Takes the message that ring_ready() has seen. */
static ALWAYS_INLINE void ring_take(struct ring_spsc *ring, struct message *message)
{
    const uint32_t position = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    const struct ring_slot *slot = &ring->slots[position % RING_SLOTS];
    message->arrival_ps = atomic_load_explicit(&slot->stamp, memory_order_relaxed) & ~RING_LAP_BIT;
    memcpy((char *)message + sizeof(uint64_t), slot->rest, sizeof slot->rest);
    /* Hands the slot back after the reads above; pairs with the acquire in ring_put(). */
    atomic_store_explicit(&ring->taken, position + 1, memory_order_release);
}

#endif
