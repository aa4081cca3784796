#include "emu/engine/native/seating.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "emu/engine/host/placement.h"
#include "emu/engine/native/away.h"
#include "emu/engine/native/parking.h"
#include "emu/engine/native/worker_thread.h"

void crew_fail(struct crew *crew, const char *what, int error)
{
    struct engine *engine = crew->engine;
    if (engine_failure(engine))
        return;
    (void)snprintf(engine->failure_text, sizeof engine->failure_text, "%s: %s", what,
                   strerror(error));
    engine_halt(engine, error == ENOMEM ? PIM_ENOMEM : PIM_ESYSTEM);
}

static void count_threads(struct crew *crew)
{
    const uint32_t cpus = crew->topology.real_cpu_count;
    bool shares = crew->dedicated + crew->attached > cpus;
    for (const struct worker *worker = crew->workers; worker; worker = worker->next)
        shares |=
            !worker->attached && cpu_pool_use(&crew->pool, worker->allotted_cpu)->bound_threads;
    atomic_store_explicit(&crew->crowding,
                          crew->dedicated > cpus || (shares && cpus < 2) ? WORKERS_SHARE
                          : shares                                       ? THREADS_SHARE
                                                                         : CPUS_SUFFICE,
                          memory_order_relaxed);
    if (crew->dedicated > crew->most_dedicated)
        crew->most_dedicated = crew->dedicated;
}

/* Adds a worker to the crew: a dedicated thread on @p cpu, or with NULL an attached thread's. */
static struct worker *hire(struct crew *crew, const struct cpu *cpu)
{
    struct worker *worker = engine_failure(crew->engine) ? NULL : worker_new(crew->engine, cpu);
    int error = worker ? 0 : ENOMEM;
    if (worker) {
        worker->number = crew->worker_count;
        worker->allotted_cpu = cpu;
        worker->floor.word = NEVER_PS << 1;
        worker->floor.away_offset_ps = worker->dormant_offset_ps = NOT_AWAY;
        worker->lookahead_ps = OUT_OF_REACH_PS;
        error = cpu ? worker_thread_start(worker) : 0;
    }
    if (error) {
        worker_free(worker);
        if (cpu)
            cpu_pool_give(&crew->pool, cpu);
        crew_fail(crew, "cannot start a worker thread", error);
        return NULL;
    }
    worker->next = crew->workers;
    crew->workers = worker;
    crew->worker_count++;
    crew->dedicated += cpu != NULL;
    crew_count_in(crew, worker);
    count_threads(crew);
    return worker;
}

static void seat_on(struct crew *crew, struct agent *agent, struct worker *worker)
{
    if (!worker)
        return;
    if (!lookaheads_add(&crew->lookaheads, worker, agent))
        crew_fail(crew, "cannot plan the run", ENOMEM);
    if (!worker->attached) {
        worker->role = worker->agents++ ? worker->role : agent->type->role;
        if (agent->memory)
            crew_bind(crew, worker->allotted_cpu, agent->memory, agent->memory_bytes);
    }
    agent_set_worker(agent, worker);
}

/*
 * Plans, and takes a CPU for each worker into @p cpus. If agents share workers anyway, CPUs that
 * other processes have are left to them: workers that wait for each other gain nothing there.
 * @return As placement_plan().
 */
static int32_t plan(struct crew *crew, struct placement how, struct seat *seats, uint32_t count,
                    const struct cpu **cpus)
{
    int32_t workers = placement_plan(&how, seats, count), taken = 0;
    while (taken < workers && (cpus[taken] = cpu_pool_take_free(&crew->pool)))
        taken++;
    if (taken < workers && (uint32_t)workers < count && how.choice != PLACEMENT_DEDICATED) {
        how = (struct placement){PLACEMENT_BALANCED, taken ? (uint32_t)taken : 1, false,
                                 how.distances};
        workers = placement_plan(&how, seats, count);
    }
    while (taken < workers)
        cpus[taken++] = cpu_pool_take(&crew->pool);
    while (taken && taken > workers)
        cpu_pool_give(&crew->pool, cpus[--taken]);
    cpus_sort(cpus, (uint32_t)taken);
    return workers;
}

void seat_everyone(struct crew *crew, bool with_cores)
{
    struct engine *engine = crew->engine;
    struct seat *seats = calloc(engine_agent_count(engine) + 1, sizeof *seats);
    const struct cpu **cpus = calloc(crew->cpus, sizeof(const struct cpu *));
    struct worker **workers = calloc(crew->cpus, sizeof(struct worker *));
    uint32_t count = 0;
    for (uint32_t id = 0; seats && id < engine_agent_count(engine); id++) {
        struct agent *agent = engine->agents[id];
        if (agent->type->role == ROLE_DEVICE || (with_cores && core_if(agent, CORE_PENDING)))
            seats[count++] = (struct seat){site_of(agent), id};
    }
    const struct placement how = {engine->config.placement, crew->cpus, !with_cores,
                                  engine->distances};
    const int32_t planned = seats && cpus && workers ? plan(crew, how, seats, count, cpus) : -1;
    if (planned < 0)
        crew_fail(crew, "cannot plan the run", ENOMEM);
    for (int32_t i = 0; i < planned; i++)
        workers[i] = hire(crew, cpus[i]);
    for (uint32_t i = 0; planned > 0 && i < count; i++)
        seat_on(crew, engine->agents[seats[i].index], workers[seats[i].worker]);
    free(seats);
    free(cpus);
    free(workers);
}

/* The dedicated worker with the fewest agents; with @p by_role, among those of @p role first. */
static struct worker *least_loaded(const struct crew *crew, bool by_role, enum agent_role role)
{
    struct worker *best = NULL;
    uint32_t least_cost = UINT32_MAX;
    for (struct worker *worker = crew->workers; worker; worker = worker->next) {
        const uint32_t cost = worker->agents + (by_role && worker->role != role ? MAX_AGENTS : 0U);
        if (!worker->attached && cost <= least_cost) {
            least_cost = cost;
            best = worker;
        }
    }
    return best;
}

static bool any_worker_is_shared(const struct crew *crew)
{
    for (const struct worker *worker = crew->workers; worker; worker = worker->next)
        if (worker->agents > 1)
            return true;
    return false;
}

void seat_latecomer(struct crew *crew, struct agent *agent)
{
    if (engine_failure(crew->engine))
        return;
    const enum placement_choice choice = crew->engine->config.placement;
    const enum agent_role role = agent->type->role;
    const bool keep_half = role == ROLE_DEVICE && crew->attached && crew->dedicated;
    const bool has_spare = crew->dedicated < (keep_half ? crew->cpus / 2 : crew->cpus);
    const bool stands_alone =
        choice == PLACEMENT_DEDICATED ||
        (choice == PLACEMENT_AUTO && has_spare && !any_worker_is_shared(crew));
    struct worker *worker = stands_alone ? NULL : lookaheads_find_close(&crew->lookaheads, agent);
    if (!worker)
        worker = has_spare ? hire(crew, cpu_pool_take(&crew->pool))
                           : least_loaded(crew, choice == PLACEMENT_DEDICATED, role);
    seat_on(crew, agent, worker);
    crew_renew_horizons(crew);
}

const struct cpu *seat_reserve_cpu(struct crew *crew)
{
    const struct cpu *cpu = cpu_pool_find_bound(&crew->pool);
    if (!cpu)
        return NULL;
    cpu_pool_use(&crew->pool, cpu)->bound_threads++;
    for (struct worker *worker = crew->workers; worker; worker = worker->next) {
        const struct cpu *other =
            worker->allotted_cpu == cpu ? cpu_pool_take_free(&crew->pool) : NULL;
        if (other) {
            cpu_pool_give(&crew->pool, cpu);
            worker->allotted_cpu = other;
            worker_notify(worker);
        }
    }
    return cpu;
}

void seat_release_cpu(struct crew *crew, const struct cpu *cpu)
{
    if (cpu)
        cpu_pool_use(&crew->pool, cpu)->bound_threads--;
}

/* A core keeps its worker between threads, so its messages go through the same links, in order. */
struct worker *seat_thread(struct crew *crew, struct core *core)
{
    struct worker *worker = crew->workers;
    while (worker && worker->last_core != core)
        worker = worker->next;
    if (worker) {
        atomic_store_explicit(&worker->vacant, false, memory_order_relaxed);
        crew_count_in(crew, worker);
    } else if (!(worker = hire(crew, NULL))) {
        return NULL;
    }
    worker->last_core = core;
    crew->attached++;
    count_threads(crew);
    seat_on(crew, &core->agent, worker);
    return worker;
}

void unseat_thread(struct crew *crew, struct worker *worker)
{
    atomic_store_explicit(&worker->vacant, true, memory_order_relaxed);
    crew->attached--;
    seat_release_cpu(crew, worker->bound_cpu);
    count_threads(crew);
    crew_count_out(crew, worker);
}
