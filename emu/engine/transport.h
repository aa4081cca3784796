/*
 * Moving messages to their receiver's deadline queue: directly within a worker, and through a ring
 * for each pair of workers that talk.
 *
 * When a ring is full its messages wait in a backlog, and the sender handles no further event until
 * they have gone. It still empties its own rings, so two full rings cannot block each other.
 */
#ifndef PIMRT_EMU_ENGINE_TRANSPORT_H
#define PIMRT_EMU_ENGINE_TRANSPORT_H

#include "emu/engine/inbox.h"
#include "emu/engine/native/ring.h"
#include "emu/engine/trace.h"
#include "emu/engine/worker.h"

struct channel {
    struct ring_spsc ring;
    _Alignas(NO_SHARING) struct channel *next_incoming; /* Fixed once the receiver can see it. */
    _Alignas(NO_SHARING) struct worker *to;             /* The rest is the sender's. */
    struct inbox backlog;
    struct channel *next_unflushed;
    bool unflushed;
};

void transport_send_remote(struct worker *worker, struct worker *to, const struct message *message);
void transport_retry_backlogs(struct worker *worker);

/* What names a message. Passing all of it would keep it out of registers on the usual path too. */
struct message_label {
    agent_id from, final;
    uint16_t kind;
    uint32_t tag;
};

/* Jitters and traces a message. @return Its arrival. */
uint64_t transport_watch(const struct agent *from, const struct agent *to, uint64_t arrival_ps,
                         struct message_label label);

/* Wakes any receiver that fell asleep while a message was on its way. */
void transport_flush(struct worker *worker);

/* Whether a ring holds a message for @p worker. */
bool transport_pending(struct worker *worker);

/* Frees the channels that @p worker sends on. */
void transport_close(struct worker *worker);

static inline struct channel *transport_incoming(struct worker *worker)
{
    /* Orders the pointer before the channel's fields; pairs with the release in open_channel(). */
    return atomic_load_explicit(&worker->incoming, memory_order_acquire);
}

/* Takes the message that is ready in @p channel. @return NULL as worker_envelope() does. */
static ALWAYS_INLINE struct envelope *transport_take(struct worker *worker, struct channel *channel)
{
    struct envelope *envelope = worker_envelope(worker, NULL);
    if (LIKELY(envelope)) {
        ring_take(&channel->ring, &envelope->message);
        envelope->event.agent = worker->engine->agents[envelope->message.to];
    }
    return envelope;
}

/* Moves what has come through the rings onto the deadline queue, and retries the backlogs. */
static ALWAYS_INLINE void transport_poll(struct worker *worker)
{
    for (struct channel *channel = transport_incoming(worker); channel;
         channel = channel->next_incoming) {
        for (unsigned taken = 0; taken < RING_SLOTS && ring_ready(&channel->ring); taken++) {
            struct envelope *envelope = transport_take(worker, channel);
            if (UNLIKELY(!envelope))
                return;
            deadline_queue_push(&worker->queue, &envelope->event, envelope->message.arrival_ps);
        }
    }
    if (UNLIKELY(worker->backlogs))
        transport_retry_backlogs(worker);
}

/* Delivers @p message to @p to, an agent of @p worker, with no jitter. */
static ALWAYS_INLINE void transport_send_local(struct worker *worker, struct agent *to,
                                               const struct message *message)
{
    struct envelope *envelope = worker_envelope(worker, to);
    if (LIKELY(envelope)) {
        envelope->message = *message;
        deadline_queue_push(&worker->queue, &envelope->event, message->arrival_ps);
    }
}

/*
 * Sends @p message, which arrives at @p arrival_ps plus jitter. The stamps from one agent to
 * another must not decrease, and then its messages arrive in order.
 */
static ALWAYS_INLINE void agent_send(struct agent *from, struct agent *to, uint64_t arrival_ps,
                                     struct message *message)
{
    struct worker *worker = agent_worker(from);
    struct worker *receiver = agent_worker(to);
    if (UNLIKELY(worker->watched))
        arrival_ps = transport_watch(
            from, to, arrival_ps,
            (struct message_label){message->from, message->final, message->kind, message->tag});
    message->arrival_ps = arrival_ps;
    message->to = to->id;
    if (LIKELY(receiver == worker)) {
        transport_send_local(worker, to, message);
    } else {
        const struct message copy = *message; /* Lets the original live in registers. */
        transport_send_remote(worker, receiver, &copy);
    }
}

/* Gives a device its own @p message at @p due_ps, after all that is already due by then. */
static inline void agent_remind(struct agent *agent, uint64_t due_ps, struct message *message)
{
    message->arrival_ps = due_ps;
    message->to = message->from = agent->id;
    transport_send_local(agent_worker(agent), agent, message);
}

#endif
