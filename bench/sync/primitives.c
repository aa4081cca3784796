#include "bench/sync/primitives.h"

#include <stdatomic.h>

#include "bench/settings.h"

/* The counts are the benchmark's own, outside the model, so the critical sections are empty. */
struct run {
    syncron_var *var, *lock;
    uint32_t cores;
    uint64_t interval, ops;
    uint64_t tokens; /* Guarded by the lock. */
    _Atomic uint64_t count;
    _Atomic bool wrong;
};

static void expect(struct run *run, bool holds)
{
    if (!holds)
        atomic_store(&run->wrong, true);
}

static void use_lock(unsigned core, void *arg)
{
    struct run *run = arg;
    (void)core;
    for (uint64_t op = 0; op < run->ops; op++) {
        pim_compute(run->interval);
        expect(run, !syncron_lock_acquire(run->lock) && run->count++ == run->tokens++);
        expect(run, !syncron_lock_release(run->lock));
    }
}

static void use_barrier(unsigned core, void *arg)
{
    struct run *run = arg;
    (void)core;
    for (uint64_t op = 1; op <= run->ops; op++) {
        pim_compute(run->interval);
        run->count++;
        expect(run, !syncron_barrier_wait_across_units(run->var, run->cores) &&
                        run->count >= op * run->cores);
    }
}

/* Every other core waits, so that each unit has both kinds. An odd one out only gives. */
static bool waits(unsigned core)
{
    return core % 2;
}

static void use_semaphore(unsigned core, void *arg)
{
    struct run *run = arg;
    for (uint64_t op = 0; op < run->ops; op++) {
        pim_compute(run->interval);
        if (waits(core)) {
            expect(run, !syncron_sem_wait(run->var, 0) && run->count-- > 0);
        } else {
            run->count++;
            expect(run, !syncron_sem_post(run->var));
        }
    }
}

static void use_condition(unsigned core, void *arg)
{
    struct run *run = arg;
    for (uint64_t op = 0; op < run->ops; op++) {
        pim_compute(run->interval);
        expect(run, !syncron_lock_acquire(run->lock));
        if (waits(core)) {
            while (!run->tokens && !run->wrong)
                expect(run, !syncron_cond_wait(run->var, run->lock));
            run->tokens--;
        } else {
            run->tokens++;
            expect(run, !syncron_cond_signal(run->var));
        }
        expect(run, !syncron_lock_release(run->lock));
    }
}

const struct primitive_bench primitive_benches[PRIMITIVE_BENCHES] = {{"lock", use_lock},
                                                                     {"barrier", use_barrier},
                                                                     {"semaphore", use_semaphore},
                                                                     {"condvar", use_condition}};

const char *primitive_bench_run(pim_machine *machine, const struct primitive_bench *bench,
                                uint64_t interval, uint64_t ops, double *ops_per_s)
{
    struct run run = {
        .cores =
            (uint32_t)(setting_number(machine, "units") * setting_number(machine, "unit.cores")),
        .interval = interval,
        .ops = ops,
    };
    if (!(run.var = syncron_create(machine, 0)) || !(run.lock = syncron_create(machine, 0)) ||
        pim_spawn(machine, PIM_NDP, run.cores, bench->body, &run) || pim_run(machine))
        return pim_last_error();
    const double ns = pim_model_ns(machine);
    *ops_per_s = ns > 0 ? (double)run.cores * (double)ops / ns * 1e9 : 0;
    return run.wrong ? "wrong result: the primitive broke its promise" : NULL;
}
