/*
 * A thread that runs whichever of its agents is due.
 *
 * There is no scheduler stack. A core that blocks runs the loop itself, handling devices' messages
 * on its own stack, and then switches straight to the next core, or to none if that is itself.
 */
#ifndef PIMRT_EMU_ENGINE_WORKER_H
#define PIMRT_EMU_ENGINE_WORKER_H

#include "emu/engine/deadline_queue.h"
#include "emu/engine/engine.h"
#include "emu/engine/fiber.h"
#include "emu/engine/native/pacing.h"
#include "emu/engine/polling.h"
#include "emu/engine/pool.h"
#include "emu/engine/thread_state.h"

enum pace {
    PACE_VIRTUAL,  /* The clock jumps to each deadline. */
    PACE_INJECTED, /* Each deadline is awaited on the real clock. */
    PACE_FREE,     /* inject=off: everything is due at once. */
    PACE_HALTED,
};

/* A message on the deadline queue. */
struct envelope {
    struct event event;
    struct message message;
};

struct worker {
    /* What other threads read or write. */
    _Alignas(NO_SHARING) struct channel *_Atomic incoming;
    _Atomic bool asleep;
    _Atomic bool notice;   /* There are newcomers, or it is time to stop. */
    _Atomic bool vacant;   /* An attached thread's worker, between threads. */
    uint32_t number;       /* Within the crew. */
    const struct cpu *cpu; /* NULL unless it is a dedicated thread. */
    struct engine *engine;

    /* Guarded by the engine's lock. */
    _Alignas(NO_SHARING) pthread_cond_t wakeup;
    struct worker *next;
    struct event *newcomers; /* The alarms of cores to start. */
    bool parked;             /* Asleep with nothing to wait for. */
    enum agent_role role;

    const struct core *last_core; /* Of an attached thread's worker. */
    struct watch watch;
    pid_t task;

    pthread_t thread;

    /* Its own thread's. */
    _Alignas(NO_SHARING) enum pace pace;
    bool attached;   /* It is a thread of the program's own, with one core and no fiber. */
    uint32_t agents; /* Changed under the engine's lock. */
    bool watched;    /* Its messages are jittered or traced. */
    counter events;  /* That it has handled. */
    const struct agent *_Atomic busy_with; /* Whose event it took last; NULL while it waits. */
    struct thread_places places;
    struct pool envelopes;
    struct channel **outgoing; /* By the receiver's number. */
    uint32_t outgoing_count;
    uint32_t backlogs; /* Channels with messages that did not fit their ring. */
    bool stalled;      /* One of those leads to a dedicated worker. */
    struct channel
        *unflushed; /* Their receivers may have gone to sleep without seeing a message. */
    uint32_t events_since_flush;
    struct pacing pacing;
    struct worker_polling polling;
    bool
        may_stray; /* Its affinity is the program's, so it must find its own way back to its CPU. */
    struct fiber home;
    struct core *finished;
    struct deadline_queue queue;
};

/* @p cpu is NULL for the virtual clock's worker and for an attached thread's. */
struct worker *worker_new(struct engine *engine, const struct cpu *cpu);
void worker_free(struct worker *worker);

/* Runs its agents on the calling thread, until nothing is left or it is told to stop. */
void worker_run(struct worker *worker);

/* Native clock: waits for an event that is due, and takes it. @return NULL when it should stop. */
struct event *worker_await(struct worker *worker);

/* Whether another event is due by @p time_ps. */
static inline bool worker_has_due(const struct worker *worker, uint64_t time_ps)
{
    if (deadline_queue_empty(&worker->queue))
        return false;
    return deadline_queue_peek(&worker->queue)->due_ps <= time_ps;
}

/* @return NULL, having failed the machine, when the host is out of memory. */
static ALWAYS_INLINE struct envelope *worker_envelope(struct worker *worker, struct agent *to)
{
    struct envelope *envelope = pool_take(&worker->envelopes);
    if (UNLIKELY(!envelope))
        engine_fail(worker->engine, PIM_ENOMEM, "the host has no memory for messages in flight");
    else
        envelope->event.agent = to;
    return envelope;
}

#endif
