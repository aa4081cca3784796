#include "emu/engine/native/crew.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "emu/engine/deadlock.h"
#include "emu/engine/host/pages.h"
#include "emu/engine/host/round_trip.h"
#include "emu/engine/native/parking.h"
#include "emu/engine/native/seating.h"

/* No cache line is slower. On a busy host, the measurement may have timed the scheduler instead. */
#define SLOWEST_ROUND_TRIP_NS 2000.0

struct crew *crew_new(struct engine *engine)
{
    struct crew *crew = pages_map(sizeof *crew);
    if (!crew)
        return NULL;
    crew->engine = engine;
    crew->pacer.slack_ns = engine->config.slack_us * 1e3;
    crew->pacer.fixed_dilation = engine->injects ? engine->config.dilation : 1;
    pthread_cond_init(&crew->changed, NULL);
    return crew;
}

void crew_free(struct crew *crew)
{
    if (!crew)
        return;
    topology_free(&crew->topology);
    free(crew->on_cpu);
    pthread_cond_destroy(&crew->changed);
    pages_unmap(crew, sizeof *crew);
}

bool crew_survey(struct crew *crew)
{
    const struct engine_config *config = &crew->engine->config;
    if (!crew->topology.hwloc && !topology_load(&crew->topology))
        return false;
    if (!crew->on_cpu) {
        crew->cpus = placement_cpus(&crew->topology, config->workers);
        crew->pacer.clock.timer = timer_choose(config->timer);
        if (crew->pacer.fixed_dilation <= 0 && crew->cpus > 1)
            crew->pacer.host_round_trip_ns =
                fmin(round_trip_measure_ns(&crew->topology), SLOWEST_ROUND_TRIP_NS);
        crew->on_cpu = calloc(crew->cpus, sizeof(struct worker *));
    }
    return crew->on_cpu != NULL;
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

void crew_one_fewer_awake(struct crew *crew)
{
    if (--crew->awake)
        return;
    pthread_cond_broadcast(&crew->changed);
    deadlock_check(crew->engine);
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

/* Counts a user in, and starts the crew for the first. @return Whether it was the first. */
static bool enter(struct crew *crew, bool for_run)
{
    struct engine *engine = crew->engine;
    while (crew->phase == CREW_STARTING || (crew->phase != CREW_ABSENT && !engine->users))
        await_change(crew);
    if (engine->users++)
        return false;

    crew->phase = CREW_STARTING;
    crew->start_ns = clock_ns(CLOCK_MONOTONIC);
    crew->start_cpu_ns = clock_ns(CLOCK_PROCESS_CPUTIME_ID);
    if (crew_survey(crew))
        seat_everyone(crew, for_run);
    else
        crew_fail(crew, "cannot read the host's topology", errno);
    while (crew->ready < crew->dedicated)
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
        worker_free(worker);
    }
    if (engine->injects) {
        engine->rest_ps = engine_latest_ps(engine);
        pacer_stop(&crew->pacer, end_ticks, engine->rest_ps);
    }
    for (uint32_t id = 0; id < engine_agent_count(engine); id++)
        agent_set_worker(engine->agents[id], NULL);
    for (uint32_t i = 0; crew->on_cpu && i < crew->cpus; i++)
        crew->on_cpu[i] = NULL;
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
        if (worker->cpu)
            pthread_join(worker->thread, NULL);
    pthread_mutex_lock(&engine->lock);
    disband(crew);
    atomic_store_explicit(&crew->draining, false, memory_order_relaxed);
    crew->phase = CREW_ABSENT;
    pthread_cond_broadcast(&crew->changed);
}

/* The stamp of a core that starts now. With inject=off all stamps are 0. */
static uint64_t starting_time_ps(const struct crew *crew, bool first)
{
    if (!crew->engine->injects)
        return 0;
    return first ? crew->engine->rest_ps : model_clock_read(&crew->pacer.clock).now_ps;
}

void crew_run(struct crew *crew)
{
    struct engine *engine = crew->engine;
    const uint64_t start_ps = starting_time_ps(crew, enter(crew, true));
    pthread_sigmask(SIG_SETMASK, NULL, &crew->program_signals);
    /* Backwards, so that each worker's list of newcomers ends up in order. */
    for (uint32_t id = engine_agent_count(engine); id-- && !engine_failure(engine);) {
        struct core *core = core_if(engine->agents[id], CORE_PENDING);
        if (core && !agent_worker(&core->agent))
            seat_latecomer(crew, &core->agent);
        struct worker *worker = core ? agent_worker(&core->agent) : NULL;
        if (worker) {
            core_launch(core, worker, start_ps);
            core->alarm.next = worker->newcomers;
            worker->newcomers = &core->alarm;
        }
    }
    for (struct worker *worker = crew->workers; worker; worker = worker->next)
        if (worker->newcomers)
            worker_notify(worker);
    while (engine->live_cores && !engine_failure(engine))
        await_change(crew);
    leave(crew);
}

int crew_attach(struct crew *crew, struct core *core)
{
    struct engine *engine = crew->engine;
    pthread_mutex_lock(&engine->lock);
    const uint64_t start_ps = starting_time_ps(crew, enter(crew, false));
    struct worker *worker = engine_failure(engine) ? NULL : seat_thread(crew, core);
    if (worker) {
        watchdog_start(engine);
        thread_places_find(&worker->places, false);
        worker->pacing.last_now_ps = start_ps;
        /* Calls that wait for nothing may have taken the core ahead of the clock. */
        core->agent.now_ps = later_of(core->agent.now_ps, start_ps);
        core->calls_to_look = 1;
        agent_set_worker(&core->agent, worker);
        running_core = core;
        running_worker = worker;
    } else {
        leave(crew);
    }
    pthread_mutex_unlock(&engine->lock);
    return worker ? 0 : engine_failure(engine);
}

void crew_detach(struct crew *crew, struct core *core)
{
    struct worker *worker = running_worker;
    core_enter(core);
    transport_flush(worker);
    inbox_clear(&core->inbox);

    pthread_mutex_lock(&crew->engine->lock);
    core->awaited_tag = TAG_NONE;
    agent_set_worker(&core->agent, NULL);
    core_set_state(core, CORE_FREE);
    unseat_thread(crew, worker);
    running_core = NULL;
    running_worker = NULL;
    leave(crew);
    pthread_mutex_unlock(&crew->engine->lock);
}

void crew_report(const struct crew *crew, pim_host_report *report)
{
    pacer_report(&crew->pacer, report);
    report->faithful &= crew->engine->injects;
    report->workers = crew->most_dedicated;
    report->pinned = crew->most_dedicated && !crew->unpinned;
    report->memory_bound =
        crew->most_dedicated && !atomic_load_explicit(&crew->unbound, memory_order_relaxed);
}
