/* One cache line that passes a message between two threads, with a mark of one bit. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_SLOT_H
#define PIMRT_EMU_ENGINE_NATIVE_SLOT_H

#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>

#include "emu/engine/message.h"

#define SLOT_MARK (UINT64_C(1) << 63) /* No time stamp has this bit. */

struct slot {
    _Alignas(CACHE_LINE) _Atomic uint64_t stamp;
    unsigned char rest[sizeof(struct message) - sizeof(uint64_t)];
};

/* @p mark is SLOT_MARK or 0. */
static ALWAYS_INLINE void slot_write(struct slot *slot, const struct message *message,
                                     uint64_t mark)
{
    memcpy(slot->rest, (const char *)message + sizeof(uint64_t), sizeof slot->rest);
    /* Publishes the message and all that its sender wrote; pairs with slot_has(). */
    atomic_store_explicit(&slot->stamp, message->arrival_ps | mark, memory_order_release);
}

static ALWAYS_INLINE bool slot_has(const struct slot *slot, uint64_t mark)
{
    /* Orders the mark before the reads of the message; pairs with the release in slot_write(). */
    return (atomic_load_explicit(&slot->stamp, memory_order_acquire) & SLOT_MARK) == mark;
}

static ALWAYS_INLINE void slot_read(const struct slot *slot, struct message *message)
{
    message->arrival_ps = atomic_load_explicit(&slot->stamp, memory_order_relaxed) & ~SLOT_MARK;
    memcpy((char *)message + sizeof(uint64_t), slot->rest, sizeof slot->rest);
}

#endif
