#include "emu/engine/native/crew.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "emu/engine/deadlock.h"
#include "emu/engine/host/pages.h"
#include "emu/engine/host/round_trip.h"
#include "emu/engine/native/away.h"
#include "emu/engine/native/links.h"
#include "emu/engine/native/parking.h"
#include "emu/engine/native/seating.h"

/* No cache line is slower. On a busy host, the measurement may have timed the scheduler instead. */
#define SLOWEST_ROUND_TRIP_NS 2000.0
/* Workers that are already busy would spoil the measurement. */
#define USUAL_ROUND_TRIP_NS 300.0

struct crew *crew_new(struct engine *engine)
{
    struct crew *crew = pages_map(sizeof *crew);
    if (!crew)
        return NULL;
    crew->engine = engine;
    crew->pacer.slack_ns = engine->config.slack_us * 1e3;
    crew->pacer.fixed_dilation = engine->injects ? engine->config.dilation : 1;
    crew->roll.dormant_offset_ps = NOT_AWAY;
    pthread_cond_init(&crew->changed, NULL);
    return crew;
}

void crew_free(struct crew *crew)
{
    if (!crew)
        return;
    topology_free(&crew->topology);
    cpu_pool_free(&crew->pool);
    pthread_cond_destroy(&crew->changed);
    pages_unmap(crew, sizeof *crew);
}

/* Learns of the host on first use. @return false, with errno set, on failure. */
static bool survey_host(struct crew *crew)
{
    const struct engine_config *config = &crew->engine->config;
    if (crew->cpus)
        return true;
    if ((!crew->topology.hwloc && !topology_load(&crew->topology)) ||
        !cpu_pool_init(&crew->pool, &crew->topology))
        return false;
    crew->cpus = topology_usable_cpus(&crew->topology, config->workers);
    crew->pacer.clock.timer = timer_choose(config->timer);
    return true;
}

void crew_bind(struct crew *crew, const struct cpu *cpu, void *memory, size_t bytes)
{
    if (!topology_bind(&crew->topology, cpu, memory, bytes))
        atomic_store_explicit(&crew->unbound, true, memory_order_relaxed);
}

void crew_alert(struct crew *crew)
{
    for (struct worker *worker = crew->workers; worker; worker = worker->next)
        worker_notify(worker);
    pthread_cond_broadcast(&crew->changed);
}

void crew_count_in(struct crew *crew, struct worker *worker)
{
    crew->awake++;
    roll_change(&crew->roll);
    roll_add(&crew->roll, worker);
    roll_change(&crew->roll);
}

void crew_count_out(struct crew *crew, struct worker *worker)
{
    roll_change(&crew->roll);
    roll_remove(&crew->roll, worker);
    roll_change(&crew->roll);
    if (--crew->awake)
        return;
    pthread_cond_broadcast(&crew->changed);
    deadlock_check(crew->engine);
}

void crew_renew_horizons(struct crew *crew)
{
    /* One that sleeps looks again anyway, and an attached thread does for each event. */
    for (struct worker *worker = crew->workers; worker; worker = worker->next)
        if (!worker->attached && !worker->parked)
            atomic_store(&worker->notice, true);
}

void crew_add_device(struct crew *crew, struct agent *device)
{
    pacer_add_device(&crew->pacer, device);
    if (crew->phase == CREW_STARTING || crew->phase == CREW_WORKING)
        seat_latecomer(crew, device);
}

static void await_change(struct crew *crew)
{
    pthread_cond_wait(&crew->changed, &crew->engine->lock);
}

/*
 * Counts a user in, and starts the crew for the first. An attaching thread gives @p bound_cpu, for
 * seat_reserve_cpu()'s result.
 * @return Whether it was the first.
 */
static bool enter(struct crew *crew, const struct cpu **bound_cpu)
{
    struct engine *engine = crew->engine;
    while (crew->phase == CREW_STARTING || (crew->phase != CREW_ABSENT && !engine->users))
        await_change(crew);
    if (!survey_host(crew))
        crew_fail(crew, "cannot read the host's topology", errno);
    if (crew->cpus && bound_cpu)
        *bound_cpu = seat_reserve_cpu(crew);
    if (crew->cpus > 1 && bound_cpu && crew->pacer.fixed_dilation <= 0 && !crew->timed_round_trip) {
        crew->timed_round_trip = true;
        pacer_set_host_round_trip(&crew->pacer, engine->users
                                                    ? USUAL_ROUND_TRIP_NS
                                                    : fmin(round_trip_measure_ns(&crew->topology),
                                                           SLOWEST_ROUND_TRIP_NS));
    }
    if (engine->users++)
        return false;

    crew->phase = CREW_STARTING;
    crew->start_ns = clock_ns(CLOCK_MONOTONIC);
    crew->start_cpu_ns = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
    if (crew->cpus)
        seat_everyone(crew, !bound_cpu);
    /* Only a clock that counts must not start before the workers have. */
    while (crew->ready < crew->dedicated && crew->pacer.fixed_dilation > 0)
        await_change(crew);
    pacer_start(&crew->pacer, engine->rest_ps);
    crew->phase = CREW_WORKING;
    pthread_cond_broadcast(&crew->changed);
    return true;
}

/* Adds the stopped workers' figures to the machine's, and frees them. */
static void disband(struct crew *crew)
{
    struct engine *engine = crew->engine;
    uint64_t end_ticks = crew->pacer.start_ticks;
    while (crew->workers) {
        struct worker *worker = crew->workers;
        crew->workers = worker->next;
        engine->past_events += counter_read(&worker->events);
        pacer_collect(&crew->pacer, &worker->pacing);
        end_ticks = later_of(end_ticks, worker->pacing.last_ticks);
        if (worker->allotted_cpu)
            cpu_pool_give(&crew->pool, worker->allotted_cpu);
        worker_free(worker);
    }
    if (crew->pacer.fixed_dilation <= 0)
        end_ticks = timer_ticks(&crew->pacer.clock.timer);
    if (engine->injects) {
        engine->rest_ps = engine_latest_ps(engine);
        pacer_stop(&crew->pacer, end_ticks, engine->rest_ps);
    }
    for (uint32_t id = 0; id < engine_agent_count(engine); id++)
        agent_set_worker(engine->agents[id], NULL);
    lookaheads_clear(&crew->lookaheads);
    atomic_store(&crew->roll.count, 0);
    crew->worker_count = crew->dedicated = crew->ready = crew->awake = 0;
    engine->wall_s += (double)(clock_ns(CLOCK_MONOTONIC) - crew->start_ns) * 1e-9;
    engine->cpu_s += (double)(clock_ns(CLOCK_PROCESS_CPUTIME_ID) - crew->start_cpu_ns) * 1e-9;
}

/* Counts a user out. The last lets the messages in flight land, and stops the crew. */
static void leave(struct crew *crew)
{
    struct engine *engine = crew->engine;
    if (--engine->users)
        return;
    if (!engine->injects)
        engine->rest_ps = model_clock_read(&crew->pacer.clock).now_ps;
    atomic_store_explicit(&crew->draining, true, memory_order_relaxed);
    while (crew->awake && !engine_failure(engine))
        await_change(crew);

    crew->phase = CREW_STOPPING;
    crew_alert(crew);
    pthread_mutex_unlock(&engine->lock);
    for (const struct worker *worker = crew->workers; worker; worker = worker->next)
        if (!worker->attached)
            pthread_join(worker->thread, NULL);
    pthread_mutex_lock(&engine->lock);
    disband(crew);
    atomic_store_explicit(&crew->draining, false, memory_order_relaxed);
    crew->phase = CREW_ABSENT;
    pthread_cond_broadcast(&crew->changed);
}

/* The stamp of a core that starts now. With inject=off all stamps are 0. */
static uint64_t starting_time_ps(struct crew *crew, bool first, const struct worker *self)
{
    if (!crew->engine->injects)
        return 0;
    return first ? crew->engine->rest_ps : away_joining_time_ps(crew, self);
}

/* Gives each pending core to its worker, which starts it when it has read its notice. */
static void launch_cores(struct crew *crew, bool first)
{
    struct engine *engine = crew->engine;
    for (uint32_t id = 0; id < engine_agent_count(engine); id++)
        if (core_if(engine->agents[id], CORE_PENDING) && !agent_worker(engine->agents[id]))
            seat_latecomer(crew, engine->agents[id]);
    /* A worker with a notice waits for the lock, so none runs before all floors are down. */
    crew_renew_horizons(crew);
    const uint64_t start_ps = starting_time_ps(crew, first, NULL);
    /* Backwards, so that each worker's list of newcomers ends up in order. */
    for (uint32_t id = engine_agent_count(engine); id-- && !engine_failure(engine);) {
        struct core *core = core_if(engine->agents[id], CORE_PENDING);
        if (core) {
            struct worker *worker = agent_worker(&core->agent);
            core_launch(core, worker, start_ps);
            core->alarm.next = worker->newcomers;
            worker->newcomers = &core->alarm;
        }
    }
    for (struct worker *worker = crew->workers; worker; worker = worker->next) {
        if (worker->newcomers)
            worker_notify(worker);
        if (worker->newcomers && engine->injects)
            horizon_ring(worker, start_ps);
    }
}

void crew_run(struct crew *crew)
{
    struct engine *engine = crew->engine;
    const bool first = enter(crew, NULL);
    pthread_sigmask(SIG_SETMASK, NULL, &crew->program_signals);
    launch_cores(crew, first);
    while (engine->live_cores && !engine_failure(engine))
        await_change(crew);
    leave(crew);
}

/* Starts the calling thread's core. Until it goes away, its floor holds the others where they are.
 */
static void begin_attachment(struct crew *crew, struct core *core, struct worker *worker,
                             bool first)
{
    watchdog_start(crew->engine);
    thread_places_find(&worker->places, false);
    if (crew->engine->injects)
        horizon_ring(worker, 0);
    crew_renew_horizons(crew);
    core_begin(core, starting_time_ps(crew, first, worker));
    core->calls_to_look = 1;
    running_core = core;
    running_worker = worker;
}

int crew_attach(struct crew *crew, struct core *core)
{
    struct engine *engine = crew->engine;
    const struct cpu *bound_cpu = NULL;
    pthread_mutex_lock(&engine->lock);
    const bool first = enter(crew, &bound_cpu);
    struct worker *worker = engine_failure(engine) ? NULL : seat_thread(crew, core);
    if (worker) {
        worker->bound_cpu = bound_cpu;
        begin_attachment(crew, core, worker, first);
    } else {
        seat_release_cpu(crew, bound_cpu);
        leave(crew);
    }
    pthread_mutex_unlock(&engine->lock);
    if (worker && engine->injects)
        away_begin(worker, core->agent.now_ps);
    return worker ? 0 : engine_failure(engine);
}

void crew_detach(struct crew *crew, struct core *core)
{
    struct worker *worker = running_worker;
    core_enter(core);
    links_flush(worker);
    inbox_clear(&core->inbox);
    if (crew->engine->injects)
        away_end(worker);

    pthread_mutex_lock(&crew->engine->lock);
    core->awaited_tag = TAG_NONE;
    core_end(core);
    unseat_thread(crew, worker);
    /* Any of those that wait may have been waiting for this thread. */
    for (struct worker *other = crew->workers; other; other = other->next)
        if (other->sleep == ASLEEP_FOR_WORKER || other->sleep == ASLEEP_FOR_THREAD)
            worker_notify(other);
    running_core = NULL;
    running_worker = NULL;
    leave(crew);
    pthread_mutex_unlock(&crew->engine->lock);
}

void crew_report(const struct crew *crew, pim_host_report *report)
{
    pacer_report(&crew->pacer, report);
    fidelity_report(crew->engine, report);
    report->workers = crew->most_dedicated;
    report->pinned = crew->most_dedicated && !crew->unpinned;
    report->memory_bound =
        crew->most_dedicated && !atomic_load_explicit(&crew->unbound, memory_order_relaxed);
}
