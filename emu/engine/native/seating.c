#include "emu/engine/native/seating.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>

#include "emu/engine/host/tasks.h"
#include "emu/engine/host/thread.h"

enum { TIMER_SLACK_NS = 1000 };

void crew_fail(struct crew *crew, const char *what, int error)
{
    struct engine *engine = crew->engine;
    if (engine_failure(engine))
        return;
    (void)snprintf(engine->failure_text, sizeof engine->failure_text, "%s: %s", what,
                   strerror(error));
    engine_halt(engine, error == ENOMEM ? PIM_ENOMEM : PIM_ESYSTEM);
}

static void fail_for_exit(void *engine)
{
    engine_fail(engine, PIM_EMISUSE, "a core or a handler called pthread_exit(); it must return");
}

static void *worker_main(void *arg)
{
    struct worker *worker = arg;
    struct crew *crew = worker->engine->crew;
    const bool pinned = topology_pin(&crew->topology, worker->cpu);
    char name[16];
    (void)snprintf(name, sizeof name, "pimrt/%" PRIu16, (uint16_t)worker->cpu->os_index);
    prctl(PR_SET_NAME, name);
    prctl(PR_SET_TIMERSLACK, (unsigned long)TIMER_SLACK_NS);

    pthread_mutex_lock(&worker->engine->lock);
    worker->task = task_self();
    crew->unpinned |= !pinned;
    crew->ready++;
    pthread_cond_broadcast(&crew->changed);
    pthread_mutex_unlock(&worker->engine->lock);
    pthread_cleanup_push(fail_for_exit, worker->engine);
    worker_run(worker);
    pthread_cleanup_pop(false);
    return NULL;
}

/*
 * A new thread or process takes its creator's affinity, and no hook sees them all being made. So a
 * worker that runs cores goes to its CPU and then widens its mask again. The kernel seldom moves a
 * busy thread, and seat_keep_cpu() undoes it.
 */
void seat_ready_for_cores(struct worker *worker, const sigset_t *program_signals)
{
    const struct engine *engine = worker->engine;
    pthread_sigmask(SIG_SETMASK, program_signals, NULL);
    thread_places_find(&worker->places, true);
    if (engine->config.pin == PIN_DEVICES)
        worker->may_stray = topology_unpin(&engine->crew->topology);
}

void seat_keep_cpu(const struct worker *worker)
{
    const struct topology *topology = &worker->engine->crew->topology;
    if (worker->may_stray && sched_getcpu() != (int)worker->cpu->os_index &&
        topology_pin(topology, worker->cpu))
        topology_unpin(topology);
}

static void count_threads(struct crew *crew)
{
    atomic_store_explicit(&crew->crowded,
                          crew->dedicated + crew->attached > crew->topology.real_cpu_count,
                          memory_order_relaxed);
    atomic_store_explicit(&crew->pacer.attached, crew->attached > 0, memory_order_relaxed);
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
        worker->attached = !cpu;
        if (cpu)
            error = thread_start(&worker->thread, worker_main, worker);
    }
    if (error) {
        worker_free(worker);
        crew_fail(crew, "cannot start a worker thread", error);
        return NULL;
    }
    worker->next = crew->workers;
    crew->workers = worker;
    crew->worker_count++;
    crew->dedicated += cpu != NULL;
    crew->awake++;
    count_threads(crew);
    return worker;
}

static void seat_on(struct crew *crew, struct agent *agent, uint32_t cpu)
{
    if (!crew->on_cpu[cpu]) {
        crew->on_cpu[cpu] = hire(crew, &crew->topology.cpus[cpu]);
        if (!crew->on_cpu[cpu])
            return;
        crew->on_cpu[cpu]->role = agent->type->role;
    }
    struct worker *worker = crew->on_cpu[cpu];
    worker->agents++;
    if (agent->memory)
        crew_bind(crew, worker->cpu, agent->memory, agent->memory_bytes);
    agent_set_worker(agent, worker);
}

void seat_everyone(struct crew *crew, bool with_cores)
{
    struct engine *engine = crew->engine;
    struct seat *seats = calloc(engine_agent_count(engine) + 1, sizeof *seats);
    if (!seats) {
        crew_fail(crew, "cannot plan the run", ENOMEM);
        return;
    }
    uint32_t count = 0;
    for (uint32_t id = 0; id < engine_agent_count(engine); id++) {
        struct agent *agent = engine->agents[id];
        if (agent->type->role == ROLE_DEVICE || (with_cores && core_if(agent, CORE_PENDING)))
            seats[count++] = (struct seat){agent->type->role, agent->place, id, 0};
    }
    placement_plan(&crew->topology, crew->cpus, !with_cores, seats, count);
    for (uint32_t i = 0; i < count; i++)
        seat_on(crew, engine->agents[seats[i].index], seats[i].cpu);
    free(seats);
}

void seat_latecomer(struct crew *crew, struct agent *agent)
{
    if (engine_failure(crew->engine))
        return;
    const enum agent_role role = agent->type->role;
    const bool may_spread = role == ROLE_CORE || !crew->attached ||
                            crew->dedicated < crew->cpus / 2 || !crew->dedicated;
    uint32_t best = 0;
    uint64_t least_cost = UINT64_MAX;
    for (uint32_t cpu = 0; cpu < crew->cpus; cpu++) {
        const struct worker *worker = crew->on_cpu[cpu];
        if (!worker && !may_spread)
            continue;
        const uint64_t cost =
            !worker ? 0 : 1 + worker->agents + (worker->role == role ? 0U : MAX_AGENTS);
        if (cost < least_cost) {
            least_cost = cost;
            best = cpu;
        }
    }
    seat_on(crew, agent, best);
}

/* A core keeps its worker between threads, so its messages go through the same rings, in order. */
struct worker *seat_thread(struct crew *crew, const struct core *core)
{
    struct worker *worker = crew->workers;
    while (worker && worker->last_core != core)
        worker = worker->next;
    if (worker) {
        atomic_store_explicit(&worker->vacant, false, memory_order_relaxed);
        crew->awake++;
    } else {
        worker = hire(crew, NULL);
    }
    if (worker)
        worker->last_core = core;
    crew->attached += worker != NULL;
    count_threads(crew);
    return worker;
}

void unseat_thread(struct crew *crew, struct worker *worker)
{
    atomic_store_explicit(&worker->vacant, true, memory_order_relaxed);
    crew->attached--;
    count_threads(crew);
    crew_one_fewer_awake(crew);
}
