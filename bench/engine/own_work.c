#include "bench/engine/own_work.h"

#include <math.h>
#include <pimrt/random.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench/engine/shapes.h"

enum { WORK_NS = 5000, OPS_PER_STEP = 100, TRIES = 5, UNCHARGED_STEPS = 5, MOST_WORKERS = 64 };

static double thread_cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void work(uint64_t turns)
{
    volatile uint64_t state = turns;
    while (turns--)
        state = pim_random_mix(state);
}

/* Work is counted, not timed, so that a CPU that is shared or slowed down shows. */
static uint64_t turns_for(double ns)
{
    enum { TRIAL_TURNS = 1000000 };
    const double start_ns = thread_cpu_ns();
    work(TRIAL_TURNS);
    return (uint64_t)(ns * TRIAL_TURNS / (thread_cpu_ns() - start_ns)) + 1;
}

struct job {
    uint64_t steps, turns;
    uint64_t *words[CORES]; /* Each core's, in its own unit. */
    pim_machine *machine;
    pim_service *service;
    double took_ns;
};

static void work_charge_and_add(unsigned core, void *arg)
{
    struct job *job = arg;
    job->words[core] = pim_alloc(job->machine, (unsigned)pim_core_unit(), sizeof(uint64_t));
    for (uint64_t step = 0; job->words[core] && step < job->steps; step++) {
        work(job->turns);
        pim_delay_ns(WORK_NS);
        pim_fetch_add(job->words[core], 1);
    }
}

static const char *steps_per_s(pim_machine *machine, struct job job, double *rate)
{
    pim_host_report before, after;
    job.machine = machine;
    if (pim_report(machine, &before) ||
        pim_spawn(machine, PIM_NDP, CORES, work_charge_and_add, &job) || pim_run(machine) ||
        pim_report(machine, &after))
        return pim_last_error();
    *rate = (double)(CORES * job.steps) / (after.wall_s - before.wall_s);
    for (size_t core = 0; core < CORES; core++)
        if (!job.words[core] || *job.words[core] != job.steps)
            return job.words[core] ? "wrong result: an addition was lost" : "a unit is full";
    return NULL;
}

const char *sample_parallel(pim_machine *machine, uint64_t ops, double *ours, double *peer)
{
    const struct job job = {ops / OPS_PER_STEP + 1, turns_for(WORK_NS)};
    pim_machine *virtual = pim_open("preset=ndp clock=virtual");
    const char *problem = virtual ? NULL : pim_last_error();
    *ours = *peer = 0;
    /* Two workers wait out each other's stalls, so a busy host costs them more. Take the best. */
    for (int try = 0; !problem && try < TRIES; try++) {
        double native_rate = 0, virtual_rate = 0;
        if (!(problem = steps_per_s(virtual, job, &virtual_rate)))
            problem = steps_per_s(machine, job, &native_rate);
        *ours = fmax(*ours, native_rate);
        *peer = fmax(*peer, virtual_rate);
    }
    pim_close(virtual);
    return problem;
}

static void echo(pim_vault *vault, void *state, const pim_message *request)
{
    (void)state;
    pim_vault_charge(vault, 1);
    pim_vault_reply(vault, request->reply_to, request);
}

/* Core 0 works between its calls. The others would gladly run on meanwhile, and overtake it. */
static void call_beside_others(unsigned core, void *arg)
{
    struct job *job = arg;
    const double start_ns = pim_now_ns();
    /* Spread out, so that no two requests arrive together and could be served in either order. */
    pim_delay_ns(core * 51.0);
    for (uint64_t step = 0; step < job->steps * (core ? 2 : 1); step++) {
        work(core ? 0 : job->turns);
        pim_service_call(job->service, &(pim_message){.op = 0});
        pim_delay_ns(core ? 4001 : 997);
    }
    if (!core)
        job->took_ns = pim_now_ns() - start_ns;
}

static const char *time_of_core_0(pim_machine *machine, uint64_t turns, double *ns)
{
    struct job job = {UNCHARGED_STEPS, turns};
    if (!machine || !(job.service = pim_service_new(machine, 0, echo, 0)) ||
        pim_spawn(machine, PIM_HOST, MOST_WORKERS - 1, call_beside_others, &job) ||
        pim_run(machine))
        return pim_last_error();
    *ns = job.took_ns;
    return NULL;
}

const char *sample_own_time(pim_machine *machine, uint64_t ops, double *ours, double *peer)
{
    static const unsigned workers[] = {1, 2, 8, MOST_WORKERS};
    static const double works_ns[] = {1e3, 1e5, 1e7};
    const char *problem = time_of_core_0(machine, 0, peer);
    (void)ops;
    *ours = *peer;
    for (size_t i = 0; !problem && i < sizeof workers / sizeof *workers; i++) {
        char host[16];
        (void)snprintf(host, sizeof host, "pu:%u", workers[i]);
        setenv("HWLOC_SYNTHETIC", host, 1);
        for (size_t j = 0; !problem && j < sizeof works_ns / sizeof *works_ns; j++) {
            pim_machine *native = pim_open("preset=vault clock=native");
            double ns = *peer;
            problem = time_of_core_0(native, turns_for(works_ns[j]), &ns);
            pim_close(native);
            /* Too short is as wrong as too long. */
            *ours = fmax(*ours, *peer + fabs(ns - *peer));
        }
    }
    unsetenv("HWLOC_SYNTHETIC");
    return problem;
}
