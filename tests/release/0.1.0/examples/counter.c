/* Sixty NDP cores add to one counter under a SynCron lock, and meet at a barrier. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { CORES = 60, ROUNDS = 10 };

static syncron_var *lock, *barrier;
static uint64_t *counter;

static void count(unsigned index, void *arg)
{
    (void)arg;
    for (int round = 0; round < ROUNDS; round++) {
        pim_compute(200);
        syncron_lock_acquire(lock);
        pim_store(counter, pim_load(counter) + 1);
        syncron_lock_release(lock);
    }
    syncron_barrier_wait_across_units(barrier, CORES);
    if (index == 0)
        printf("all done at %.1f ns\n", pim_now_ns());
}

int main(void)
{
    pim_machine *machine = pim_open("preset=ndp");
    if (!machine || !(lock = syncron_create(machine, 0)) ||
        !(barrier = syncron_create(machine, 0)) ||
        !(counter = pim_alloc(machine, 0, sizeof *counter)) ||
        pim_spawn(machine, PIM_NDP, CORES, count, NULL) || pim_run(machine)) {
        fprintf(stderr, "%s\n", pim_last_error());
        return 1;
    }
    printf("counter = %llu\n", (unsigned long long)*counter);
    pim_close(machine);
    return 0;
}
