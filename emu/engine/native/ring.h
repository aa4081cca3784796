/*
 * A lock-free ring of messages for a single producer and a single consumer.
 *
 * A slot carries its own full mark, so passing a message moves one cache line. The mark is the top
 * bit of the time stamp, and flips with each lap.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_RING_H
#define PIMRT_EMU_ENGINE_NATIVE_RING_H

#include "emu/engine/native/slot.h"

enum { PREFETCHED_SLOTS = 6 };

struct ring_spsc {
    _Alignas(NO_SHARING) uint32_t put; /* The producer's line. */
    uint32_t taken_seen;
    uint32_t producers_size;
    _Alignas(NO_SHARING) _Atomic uint32_t taken; /* The consumer's line. */
    uint32_t consumers_size;
    _Atomic uint32_t acknowledged; /* For link.h, which shares the line. */
    _Alignas(NO_SHARING) struct slot slots[];
};

/* @p size is its number of slots: a power of two, and at least 2. */
static inline size_t ring_bytes(uint32_t size)
{
    return sizeof(struct ring_spsc) + size * sizeof(struct slot);
}

/* Makes an empty ring of ring_bytes() zeroed bytes. */
static inline struct ring_spsc *ring_init(void *memory, uint32_t size)
{
    struct ring_spsc *ring = memory;
    ring->producers_size = ring->consumers_size = size;
    return ring;
}

static inline uint64_t ring_lap(uint32_t position, uint32_t size)
{
    return position & size ? 0 : SLOT_MARK;
}

/* For the producer: how many messages it does not know to have been taken. */
static inline uint32_t ring_unconfirmed(const struct ring_spsc *ring)
{
    return ring->put - ring->taken_seen;
}

/* Brings that up to date, at the cost of fetching the consumer's line. */
static inline uint32_t ring_confirm(struct ring_spsc *ring)
{
    /* The consumer has read the slots before we overwrite them; pairs with ring_take(). */
    ring->taken_seen = atomic_load_explicit(&ring->taken, memory_order_acquire);
    return ring_unconfirmed(ring);
}

/* @return false if the ring is full. */
static ALWAYS_INLINE bool ring_put(struct ring_spsc *ring, const struct message *message)
{
    const uint32_t position = ring->put, size = ring->producers_size;
    if (UNLIKELY(ring_unconfirmed(ring) == size) && ring_confirm(ring) == size)
        return false;
    slot_write(&ring->slots[position & (size - 1)], message, ring_lap(position, size));
    ring->put = position + 1;
    return true;
}

static ALWAYS_INLINE bool ring_ready(struct ring_spsc *ring)
{
    const uint32_t position = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    const uint32_t size = ring->consumers_size;
    return slot_has(&ring->slots[position & (size - 1)], ring_lap(position, size));
}

/* Starts fetching the next few slots together, which ring_ready() would do one after another. */
static inline void ring_prefetch(const struct ring_spsc *ring)
{
    const uint32_t position = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    for (uint32_t ahead = 0; ahead < PREFETCHED_SLOTS; ahead++)
        __builtin_prefetch(&ring->slots[(position + ahead) & (ring->consumers_size - 1)]);
}

/* Takes the message that ring_ready() has seen. */
static ALWAYS_INLINE void ring_take(struct ring_spsc *ring, struct message *message)
{
    const uint32_t position = atomic_load_explicit(&ring->taken, memory_order_relaxed);
    slot_read(&ring->slots[position & (ring->consumers_size - 1)], message);
    /* Hands the slot back after the reads above; pairs with the acquire in ring_confirm(). */
    atomic_store_explicit(&ring->taken, position + 1, memory_order_release);
}

#endif
