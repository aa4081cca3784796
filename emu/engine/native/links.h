/*
 * A worker's links to the others.
 *
 * It polls only those that have brought a message lately, so idle peers cost it nothing. A sender
 * whose link is not being polled adds it to the receiver's callers.
 *
 * When a ring is full its messages wait in a backlog, and the sender handles no further event until
 * they have gone. It still empties its own rings, so two full rings cannot block each other.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_LINKS_H
#define PIMRT_EMU_ENGINE_NATIVE_LINKS_H

#include "emu/engine/native/link.h"
#include "emu/engine/worker.h"

void links_send(struct worker *worker, struct worker *to, const struct message *message);

/* Makes sure that the receivers of all that was sent are awake, and that their floors cover it. */
void links_flush(struct worker *worker);

/* What the sender's own floor must still cover, and the horizon that an answer to that sets. */
struct in_flight {
    uint64_t earliest_ps, answer_ps;
};

/* As links_flush(), but leaves it to receivers that are awake to notice, which is quicker. */
struct in_flight links_in_flight(struct worker *worker);

/* Call it once the worker's floor covers all that it has taken in. */
void links_acknowledge(const struct worker *worker);

/* Starts fetching, all at once, the lines that a look at the peers will read. */
void links_prefetch(const struct worker *worker);

/* Moves what has come onto the deadline queue, and retries the backlogs. */
void links_poll(struct worker *worker);

/* Whether a message may be waiting for @p worker. */
bool links_pending(struct worker *worker);

/* Frees the links that @p worker made. No worker may be running. */
void links_close(struct worker *worker);

/* Takes the message that is ready at @p end. @return NULL as worker_envelope() does. */
static ALWAYS_INLINE struct envelope *links_take(struct worker *worker, struct link_end *end)
{
    struct envelope *envelope = worker_envelope(worker, NULL);
    if (LIKELY(envelope)) {
        link_take(end, &envelope->message);
        envelope->event.agent = worker->engine->agents[envelope->message.to];
    }
    return envelope;
}

#endif
