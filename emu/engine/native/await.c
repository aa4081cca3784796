/* How a worker waits for its next event under the native clock. */
#include "emu/engine/native/crew.h"
#include "emu/engine/native/parking.h"
#include "emu/engine/native/seating.h"
#include "emu/engine/transport.h"

enum {
    FLUSH_EVERY = 32,    /* Events; bounds how long a racing sleeper goes unwoken. */
    SPINS_PER_LOOK = 16, /* Between readings of the real clock, when no deadline needs them. */
    SNATCH_SPINS = 64,
    CROWDED_SPIN_NS = 10000,
    EARLY_WAKE_NS = 80000, /* A timed sleep overshoots by about this much. */
    BACKLOG_RETRY_NS = 100000,
    LONGEST_SLEEP_NS = 100000000,
};

/* Starts the newcomers. @return false if the worker should stop. */
static COLD bool read_notice(struct worker *worker)
{
    struct engine *engine = worker->engine;
    pthread_mutex_lock(&engine->lock);
    const bool stop = engine->crew->phase == CREW_STOPPING || engine_failure(engine);
    atomic_store_explicit(&worker->notice, false, memory_order_relaxed);
    const bool has_newcomers = worker->newcomers;
    const sigset_t signals = engine->crew->program_signals;
    while (worker->newcomers) {
        struct event *alarm = worker->newcomers;
        worker->newcomers = alarm->next;
        deadline_queue_push(&worker->queue, alarm, alarm->agent->now_ps);
    }
    pthread_mutex_unlock(&engine->lock);
    if (has_newcomers)
        seat_ready_for_cores(worker, &signals);
    if (stop)
        worker->pace = PACE_HALTED;
    return !stop;
}

/* How long to spin before sleeping. Spinning only pays on a CPU that nobody else wants. */
static double patience_ns(const struct worker *worker)
{
    const struct crew *crew = worker->engine->crew;
    const double spin_ns = worker->engine->config.spin_us * 1e3;
    if (!atomic_load_explicit(&crew->crowded, memory_order_relaxed))
        return spin_ns;
    if (!worker->cpu || crew->topology.real_cpu_count < 2)
        return 0;
    return spin_ns < CROWDED_SPIN_NS ? spin_ns : CROWDED_SPIN_NS;
}

/* Sleeps if the worker has been idle for long enough. @p wait_ns is negative with no deadline. */
static __attribute__((noinline)) void consider_sleep(struct worker *worker, uint64_t *idle_since,
                                                     double wait_ns)
{
    const struct crew *crew = worker->engine->crew;
    const struct timer *timer = &crew->pacer.clock.timer;
    const uint64_t ticks = timer_ticks(timer);
    transport_flush(worker);
    seat_keep_cpu(worker);
    if (!*idle_since)
        *idle_since = ticks;
    const bool unending = wait_ns < 0 && !worker->backlogs;
    const bool draining = atomic_load_explicit(&crew->draining, memory_order_relaxed);
    if (!(unending && draining) && timer_span_ns(timer, *idle_since, ticks) < patience_ns(worker))
        return;
    if (unending) {
        worker_sleep(worker, SLEEP_UNTIL_WOKEN);
        *idle_since = 0;
        return;
    }

    /* With a CPU to itself it wakes early and spins; in a crowd it oversleeps and catches up. */
    double sleep_ns = wait_ns < 0 ? BACKLOG_RETRY_NS : wait_ns;
    if (wait_ns >= 0 && !atomic_load_explicit(&crew->crowded, memory_order_relaxed))
        sleep_ns -= EARLY_WAKE_NS;
    const double longest_ns = worker->backlogs ? BACKLOG_RETRY_NS : LONGEST_SLEEP_NS;
    if (sleep_ns >= 1)
        worker_sleep(worker, (uint64_t)(sleep_ns < longest_ns ? sleep_ns : longest_ns));
}

/*
 * With inject=off and nothing queued, the first message to come is the next event. Looking for a
 * second, or passing it through the queue, would only delay the answer.
 */
static ALWAYS_INLINE struct event *snatch(struct worker *worker)
{
    struct channel *first = transport_incoming(worker);
    for (unsigned spins = 0; first && spins < SNATCH_SPINS; spins++) {
        for (struct channel *channel = first; channel; channel = channel->next_incoming)
            if (ring_ready(&channel->ring))
                return (struct event *)transport_take(worker, channel);
        cpu_relax();
    }
    return NULL;
}

static __attribute__((noinline)) struct event *await_due(struct worker *worker)
{
    struct pacer *pacer = &worker->engine->crew->pacer;
    uint64_t idle_since = 0;

    for (unsigned spins = 1;; spins++) {
        if (UNLIKELY(atomic_load_explicit(&worker->notice, memory_order_relaxed)) &&
            !read_notice(worker))
            return NULL;
        transport_poll(worker);

        struct event *event = worker->stalled ? NULL : deadline_queue_peek(&worker->queue);
        double wait_ns = -1;
        if (event && worker->pace == PACE_FREE) {
            deadline_queue_take(&worker->queue, event);
            return event;
        }
        if (event) {
            const struct clock_reading reading = model_clock_read(&pacer->clock);
            if (event->due_ps <= reading.now_ps) {
                deadline_queue_take(&worker->queue, event);
                /* A core that has left this worker is not ours to touch. */
                if (agent_worker(event->agent) == worker)
                    pacing_admit(pacer, worker, event, &reading);
                return event;
            }
            wait_ns = wall_ns(&reading, event->due_ps - reading.now_ps);
        }
        if (spins % SPINS_PER_LOOK == 0)
            consider_sleep(worker, &idle_since, wait_ns);
        cpu_relax();
    }
}

struct event *worker_await(struct worker *worker)
{
    if (UNLIKELY(++worker->events_since_flush >= FLUSH_EVERY)) {
        transport_flush(worker);
        seat_keep_cpu(worker);
    }
    const bool idle = worker->pace == PACE_FREE && deadline_queue_empty(&worker->queue) &&
                      !worker->backlogs && !transport_pending(worker) &&
                      !atomic_load_explicit(&worker->notice, memory_order_relaxed);
    struct event *event = idle ? snatch(worker) : NULL;
    return event ? event : await_due(worker);
}
