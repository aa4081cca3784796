#include "emu/engine/transport.h"

#include <stdlib.h>

#include "emu/engine/host/pages.h"
#include "emu/engine/jitter.h"
#include "emu/engine/native/crew.h"
#include "emu/engine/native/parking.h"

static COLD struct channel *open_channel(struct worker *worker, struct worker *to)
{
    if (to->number >= worker->outgoing_count) {
        const uint32_t count = 2 * to->number + 1;
        struct channel **outgoing = realloc(worker->outgoing, count * sizeof(struct channel *));
        if (!outgoing)
            return NULL;
        while (worker->outgoing_count < count)
            outgoing[worker->outgoing_count++] = NULL;
        worker->outgoing = outgoing;
    }
    struct channel *channel = pages_map(sizeof *channel);
    if (!channel)
        return NULL;
    if (to->cpu)
        crew_bind(worker->engine->crew, to->cpu, channel, sizeof *channel);
    memset(channel, 0, sizeof *channel); /* Takes the page faults now, not during the first lap. */
    channel->to = to;
    inbox_init(&channel->backlog);
    worker->outgoing[to->number] = channel;

    channel->next_incoming = transport_incoming(to);
    /* Publishes the channel and those behind it; pairs with transport_incoming(). */
    while (!atomic_compare_exchange_weak_explicit(&to->incoming, &channel->next_incoming, channel,
                                                  memory_order_acq_rel, memory_order_acquire))
        ;
    return channel;
}

static inline void wake_if_asleep(struct worker *worker)
{
    if (UNLIKELY(atomic_load_explicit(&worker->asleep, memory_order_relaxed)))
        worker_wake(worker);
}

/*
 * This finds a receiver that has been asleep for a while. One that is just falling asleep needs a
 * fence, which would stall every send, so transport_flush() looks again for many sends at once.
 */
static inline void announce(struct worker *worker, struct channel *channel)
{
    wake_if_asleep(channel->to);
    if (!channel->unflushed) {
        channel->unflushed = true;
        channel->next_unflushed = worker->unflushed;
        worker->unflushed = channel;
    }
}

void transport_send_remote(struct worker *worker, struct worker *to, const struct message *message)
{
    if (UNLIKELY(!to))
        return; /* The core has returned or detached. */
    struct channel *channel =
        to->number < worker->outgoing_count ? worker->outgoing[to->number] : NULL;
    if (UNLIKELY(!channel))
        channel = open_channel(worker, to);
    if (LIKELY(channel && !channel->backlog.first && ring_put(&channel->ring, message))) {
        announce(worker, channel);
        return;
    }

    const bool new_backlog = channel && !channel->backlog.first;
    if (!channel || !inbox_append(&channel->backlog, message)) {
        engine_fail(worker->engine, PIM_ENOMEM, "the host has no memory for messages in flight");
        return;
    }
    worker->backlogs += new_backlog;
    /* An attached thread reads its rings only during a call, so nobody waits for one. */
    worker->stalled |= to->cpu != NULL;
}

void transport_retry_backlogs(struct worker *worker)
{
    worker->backlogs = 0;
    worker->stalled = false;
    for (uint32_t i = 0; i < worker->outgoing_count; i++) {
        struct channel *channel = worker->outgoing[i];
        if (!channel || !channel->backlog.first)
            continue;
        struct inbox *backlog = &channel->backlog;
        if (atomic_load_explicit(&channel->to->vacant, memory_order_relaxed))
            inbox_clear(backlog);
        while (backlog->first && ring_put(&channel->ring, &backlog->first->message))
            inbox_remove(backlog, &backlog->first);
        announce(worker, channel);
        if (backlog->first) {
            worker->backlogs++;
            worker->stalled |= channel->to->cpu != NULL;
        }
    }
}

void transport_flush(struct worker *worker)
{
    worker->events_since_flush = 0;
    if (!worker->unflushed)
        return;
    /* Orders our ring stores before the reads of asleep; pairs with the fence in worker_sleep(). */
    atomic_thread_fence(memory_order_seq_cst);
    for (struct channel *channel = worker->unflushed; channel; channel = channel->next_unflushed) {
        channel->unflushed = false;
        wake_if_asleep(channel->to);
    }
    worker->unflushed = NULL;
}

bool transport_pending(struct worker *worker)
{
    for (struct channel *channel = transport_incoming(worker); channel;
         channel = channel->next_incoming)
        if (ring_ready(&channel->ring))
            return true;
    return false;
}

void transport_close(struct worker *worker)
{
    for (uint32_t i = 0; i < worker->outgoing_count; i++) {
        if (worker->outgoing[i]) {
            inbox_clear(&worker->outgoing[i]->backlog);
            pages_unmap(worker->outgoing[i], sizeof(struct channel));
        }
    }
    free(worker->outgoing);
}

uint64_t transport_watch(const struct agent *from, const struct agent *to, uint64_t arrival_ps,
                         struct message_label label)
{
    struct message message = {
        .from = label.from, .final = label.final, .kind = label.kind, .tag = label.tag};
    const struct engine *engine = from->engine;
    message.arrival_ps =
        jitter_apply(engine->config.seed, engine->jitter_ps, from->id, to->id, arrival_ps);
    if (engine->trace)
        trace_message(from, to, &message);
    return message.arrival_ps;
}
