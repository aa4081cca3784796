/* Misuse of the synchronization primitives is refused, and leaves the variable usable. */
#include "tests/support/support.h"

static void misuse_a_lock(unsigned index, void *machine)
{
    syncron_var *lock = syncron_create(machine, 1);
    (void)index;
    CHECK(syncron_lock_release(lock) == PIM_EMISUSE && error_says("does not hold"));
    CHECK(!syncron_lock_acquire(lock));
    CHECK(syncron_lock_acquire(lock) == PIM_EMISUSE && error_says("already holds"));
    CHECK(syncron_barrier_wait_within_unit(lock, 1) == PIM_EMISUSE && error_says("is a lock"));
    CHECK(syncron_destroy(lock) == PIM_EMISUSE && error_says("NDP core 0 is using"));
    CHECK(!syncron_lock_release(lock) && !syncron_destroy(lock));
    CHECK(syncron_lock_acquire(lock) == PIM_EMISUSE && error_says("was destroyed"));
    CHECK(syncron_destroy(lock) == PIM_EMISUSE);

    /* It takes the lock's address while the release is still in flight. */
    syncron_var *barrier = syncron_create(machine, 1);
    CHECK(syncron_barrier_wait_across_units(barrier, 0) == PIM_EINVAL);
    CHECK(syncron_barrier_wait_across_units(barrier, 61) == PIM_EINVAL);
    CHECK(!syncron_barrier_wait_across_units(barrier, 1));
}

static void misuse_the_rest(unsigned index, void *machine)
{
    syncron_var *semaphore = syncron_create(machine, 1), *cond = syncron_create(machine, 2);
    syncron_var *lock = syncron_create(machine, 3);
    (void)index;
    CHECK(!syncron_sem_wait(semaphore, 2));
    CHECK(syncron_sem_wait(semaphore, 3) == PIM_EMISUSE && error_says("began with 2 resources"));
    CHECK(syncron_cond_signal(semaphore) == PIM_EMISUSE && error_says("is a semaphore"));
    CHECK(syncron_fetch_add(semaphore, 1, NULL) == PIM_EMISUSE);
    CHECK(!syncron_sem_wait(semaphore, 2));
    CHECK(syncron_cond_wait(cond, lock) == PIM_EMISUSE && error_says("does not hold"));
    CHECK(syncron_barrier_wait_within_unit(lock, 0) == PIM_EINVAL && !syncron_lock_acquire(lock));
    CHECK(syncron_cond_wait(lock, lock) == PIM_EMISUSE && !syncron_lock_release(lock));
    CHECK(!syncron_cond_broadcast(cond));
}

static void misuse_is_refused_and_harmless(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    run_cores(machine, PIM_NDP, 1, misuse_a_lock, machine);
    run_cores(machine, PIM_NDP, 1, misuse_the_rest, machine);
    close_machine(machine);
}

static void disagree(unsigned index, void *barrier)
{
    if (index == 1) {
        pim_delay_ns(5000);
        CHECK(syncron_destroy(barrier) == PIM_EMISUSE);
        CHECK(syncron_barrier_wait_across_units(barrier, 3) == PIM_EMISUSE &&
              error_says("wait for 2"));
    }
    CHECK(!syncron_barrier_wait_across_units(barrier, 2));
}

static void disagree_within_a_unit(unsigned index, void *barrier)
{
    if (index == 1) {
        pim_delay_ns(5000);
        CHECK(syncron_barrier_wait_within_unit(barrier, 3) == PIM_EMISUSE &&
              error_says("wait for 2"));
    }
    CHECK(!syncron_barrier_wait_within_unit(barrier, 2));
}

static void counts_that_disagree_are_refused(void **clock)
{
    for (unsigned entries = 0; entries < 2; entries++) {
        pim_machine *machine = open_machine(clock, "unit.cores=1 sync.table_entries=%u", entries);
        run_cores(machine, PIM_NDP, 2, disagree, syncron_create(machine, 2));
        assert_near(stat_of(machine, "sync.counters_in_use"), 0, 0);
        close_machine(machine);

        machine = open_machine(clock, "sync.table_entries=%u", entries);
        run_cores(machine, PIM_NDP, 2, disagree_within_a_unit, syncron_create(machine, 2));
        assert_near(stat_of(machine, "sync.counters_in_use"), 0, 0);
        close_machine(machine);
    }
}

/* Five cores wait at their own SE, unknown to the master, when core 30 gives another count. */
static void disagree_with_a_unit(unsigned index, void *barrier)
{
    pim_delay_ns(index >= 15 && index < 20 ? 0 : index == 30 ? 5000 : 10000);
    if (index == 30)
        CHECK(syncron_barrier_wait_across_units(barrier, 59) == PIM_EMISUSE &&
              error_says("wait for 60"));
    CHECK(!syncron_barrier_wait_across_units(barrier, 60));
    CHECK(index == 30 || !syncron_barrier_wait_across_units(barrier, 59));
}

static void only_the_core_that_disagrees_is_refused(void **clock)
{
    static const char *const schemes[] = {"syncron", "hier", "flat", "central"};
    for (unsigned i = 0; i < 8; i++) {
        pim_machine *machine = open_machine(
            clock, "preset=ndp sync.scheme=%s sync.table_entries=%u", schemes[i / 2], i % 2);
        run_cores(machine, PIM_NDP, 60, disagree_with_a_unit, syncron_create(machine, 0));
        assert_near(stat_of(machine, "sync.entries_in_use"), 0, 0);
        assert_near(stat_of(machine, "sync.counters_in_use"), 0, 0);
        close_machine(machine);
    }
}

/* Core 0 is beside the master, and arrives there between the other two, who have both called. */
static void overtake_a_phase(unsigned index, void *barrier)
{
    pim_delay_ns(index == 0 ? 5001 : index == 1 ? 0 : 5000);
    CHECK(!syncron_barrier_wait_across_units(barrier, index ? 2 : 1));
}

static void a_new_count_may_overtake_the_last(void **clock)
{
    pim_machine *machine = open_machine(clock, "unit.cores=1");
    run_cores(machine, PIM_NDP, 3, overtake_a_phase, syncron_create(machine, 0));
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(misuse_is_refused_and_harmless),
        ON(counts_that_disagree_are_refused, jittered),
        ON(only_the_core_that_disagrees_is_refused, jittered),
        ON(a_new_count_may_overtake_the_last, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
