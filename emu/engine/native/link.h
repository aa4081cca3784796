/*
 * What joins two workers that talk: a ring each way, and a mailbox of one line.
 *
 * The mailbox belongs to whichever end last took a message from it. So a request and its reply use
 * the same line, which is as fast as two CPUs can answer each other. An end that does not have the
 * mailbox uses its ring. Messages keep their order, because the mailbox is used only while the ring
 * is empty, and is emptied before the ring.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_LINK_H
#define PIMRT_EMU_ENGINE_NATIVE_LINK_H

#include "emu/engine/inbox.h"
#include "emu/engine/native/ring.h"

/* One worker's side. The other writes only next_caller and heard, and those seldom. */
struct link_end {
    _Alignas(NO_SHARING) struct slot *mailbox;
    struct ring_spsc *out, *in;
    uint64_t mark;      /* On what this end puts in the mailbox. */
    bool has_mailbox;   /* It may write there; otherwise a message may come there. */
    uint8_t puts;       /* Counts those that found the ring in the mailbox's way. */
    _Atomic bool heard; /* The other end is among its worker's callers or polled links. */
    bool was_used;      /* A message has come since the last sweep. */
    bool unflushed;
    uint32_t sent, received; /* Messages so far, modulo 2^32. */
    struct worker *peer;
    struct link_end *next_polled, *next_unflushed;
    /*
     * The earliest of the messages that the peer has not acknowledged: of the first older_sent, and
     * of those since.
     */
    uint64_t older_ps, newer_ps;
    uint32_t older_sent;
    struct link_end *other, *next_caller;
    struct inbox backlog; /* What did not fit the ring. */
};

struct link {
    struct link *next;       /* Of those that one worker made. */
    struct link_end ends[2]; /* The rings follow, and then the mailbox. */
};

/* Joins ends[0], for @p maker, to ends[1], for @p other. @return NULL if out of memory. */
struct link *link_new(struct worker *maker, struct worker *other, uint32_t ring_slots);
void link_free(struct link *link);

enum { PUTS_PER_CONFIRMATION = 16 };

/* Whether the ring is empty. Asking costs a cache line, so a stream of messages seldom asks. */
static inline bool link_ring_is_empty(struct link_end *end)
{
    return !ring_unconfirmed(end->out) ||
           (end->puts++ % PUTS_PER_CONFIRMATION == 0 && !ring_confirm(end->out));
}

/* @return false if there is no room. */
static ALWAYS_INLINE bool link_put(struct link_end *end, const struct message *message)
{
    if (!end->has_mailbox || !link_ring_is_empty(end))
        return ring_put(end->out, message);
    slot_write(end->mailbox, message, end->mark);
    end->has_mailbox = false;
    return true;
}

static ALWAYS_INLINE bool link_has_mail(const struct link_end *end)
{
    return !end->has_mailbox && slot_has(end->mailbox, end->mark ^ SLOT_MARK);
}

static ALWAYS_INLINE bool link_ready(const struct link_end *end)
{
    return link_has_mail(end) || ring_ready(end->in);
}

/* Takes a message, after link_ready(). One in the mailbox is the older, so it looks there again. */
static ALWAYS_INLINE void link_take(struct link_end *end, struct message *message)
{
    end->was_used = true;
    end->received++;
    if (link_has_mail(end)) {
        slot_read(end->mailbox, message);
        end->has_mailbox = true;
    } else {
        ring_take(end->in, message);
    }
}

/* Tells the other end that this end's worker now answers for all that it has taken. */
static inline void link_acknowledge(const struct link_end *end)
{
    /* Our floor is seen to cover them first; pairs with the acquire in link_has_acknowledged(). */
    if (atomic_load_explicit(&end->in->acknowledged, memory_order_relaxed) != end->received)
        atomic_store_explicit(&end->in->acknowledged, end->received, memory_order_release);
}

static inline bool link_has_acknowledged(const struct link_end *end, uint32_t sent)
{
    return (int32_t)(atomic_load_explicit(&end->out->acknowledged, memory_order_acquire) - sent) >=
           0;
}

#endif
