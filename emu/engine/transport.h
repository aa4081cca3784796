/*
 * Moving messages to their receiver's deadline queue: directly within a worker, and otherwise
 * through the link between the two workers.
 */
#ifndef PIMRT_EMU_ENGINE_TRANSPORT_H
#define PIMRT_EMU_ENGINE_TRANSPORT_H

#include "emu/engine/native/links.h"
#include "emu/engine/trace.h"

/* What names a message. Passing all of it would keep it out of registers on the usual path too. */
struct message_label {
    agent_id from, final;
    uint16_t kind;
    uint32_t tag;
};

/* Jitters and traces a message. @return Its arrival. */
uint64_t transport_watch(const struct agent *from, const struct agent *to, uint64_t arrival_ps,
                         struct message_label label);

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
        links_send(worker, receiver, &copy);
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
