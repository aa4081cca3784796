/* Locks and barriers: their promises, their cost, and misuse. */
#include "tests/support/support.h"

#include <stdatomic.h>

enum { LOCKS = 3, ROUNDS = 12 };

struct mix {
    unsigned cores, unit_cores;
    bool use_locks;
    syncron_var *locks[LOCKS], *across, *within;
    _Atomic unsigned inside[LOCKS];
    _Atomic unsigned overlaps, arrivals, unit_arrivals[8];
};

static void mix_core(unsigned index, void *arg)
{
    struct mix *mix = arg;
    const int unit = pim_core_unit();
    uint64_t random = pim_random_stream(index, mix->cores);
    for (unsigned round = 1; round <= ROUNDS; round++) {
        const uint32_t pick = pim_random_below(&random, LOCKS);
        CHECK(!mix->use_locks || !syncron_lock_acquire(mix->locks[pick]));
        mix->overlaps += mix->inside[pick]++ != 0;
        pim_compute(pim_random_below(&random, 100));
        mix->inside[pick]--;
        CHECK(!mix->use_locks || !syncron_lock_release(mix->locks[pick]));

        if (unit >= 0 && (unsigned)(unit + 1) * mix->unit_cores <= mix->cores) {
            mix->unit_arrivals[unit]++;
            CHECK(!syncron_barrier_wait_within_unit(mix->within, mix->unit_cores));
            CHECK(mix->unit_arrivals[unit] == round * mix->unit_cores);
        }
        mix->arrivals++;
        CHECK(!syncron_barrier_wait_across_units(mix->across, mix->cores));
        CHECK(mix->arrivals >= round * mix->cores && mix->arrivals < (round + 1) * mix->cores);
    }
}

/* @return How often two cores were in one critical section. */
static unsigned run_mix(void **clock, unsigned seed, bool use_locks)
{
    const unsigned units = 1 + seed % 5, unit_cores = 2 + seed % 3;
    const unsigned absent = seed % 4 == 1, hosts = seed % 4 == 2 ? 3 : 0;
    pim_machine *machine =
        open_machine(clock, "seed=%u units=%u unit.cores=%u", seed, units, unit_cores);
    struct mix mix = {units * unit_cores - absent + hosts, unit_cores, use_locks};
    for (unsigned i = 0; i < LOCKS; i++)
        mix.locks[i] = syncron_create(machine, i % units);
    mix.across = syncron_create(machine, seed / 5 % units);
    mix.within = syncron_create(machine, 0);
    assert_int_equal(pim_spawn(machine, PIM_HOST, hosts, mix_core, &mix), 0);
    run_cores(machine, PIM_NDP, mix.cores - hosts, mix_core, &mix);
    assert_int_equal(mix.arrivals, ROUNDS * mix.cores);
    close_machine(machine);
    return mix.overlaps;
}

static void locks_exclude_and_barriers_keep_phases(void **clock)
{
    for (unsigned seed = 0; seed < scaled(*clock == jittered_clock ? 200 : 12); seed++)
        assert_int_equal(run_mix(clock, seed, true), 0);
}

static void the_check_fails_without_locks(void **clock)
{
    assert_true(run_mix(clock, 4, false) > 0);
}

static void lock_once(unsigned index, void *lock)
{
    (void)index;
    syncron_lock_acquire(lock);
    syncron_lock_release(lock);
}

static void meet_all(unsigned index, void *barrier)
{
    (void)index;
    syncron_barrier_wait_across_units(barrier, 60);
}

static void meet_59(unsigned index, void *barrier)
{
    (void)index;
    syncron_barrier_wait_across_units(barrier, 59);
}

static double link_messages(void **clock, unsigned cores, void (*body)(unsigned, void *))
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    run_cores(machine, PIM_NDP, cores, body, syncron_create(machine, 0));
    const double messages = stat_of(machine, "link.messages");
    close_machine(machine);
    return messages;
}

static void a_unit_speaks_once_for_all_its_cores(void **clock)
{
    assert_near(link_messages(clock, 60, lock_once), 3 * 3, 0);
    assert_near(link_messages(clock, 60, meet_all), 3 * 2, 0);
    assert_near(link_messages(clock, 59, meet_59), 44 * 2, 0);
}

static void time_acquires(unsigned index, void *machine)
{
    const double local_ns = 0.8 + 12 + 0.8, hop_ns = 0.8 + 18 / 12.8 + 48 + 0.8 + 12;
    (void)index;
    for (unsigned unit = 0; unit < 2; unit++) {
        const double start_ns = pim_now_ns();
        syncron_lock_acquire(syncron_create(machine, unit));
        const double error_ns = pim_now_ns() - start_ns - local_ns - unit * 2 * hop_ns;
        CHECK(error_ns > -0.01 && error_ns < 0.01);
    }
}

static void an_idle_lock_costs_its_hops(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    run_cores(machine, PIM_NDP, 1, time_acquires, machine);
    close_machine(machine);
}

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

static void misuse_is_refused_and_harmless(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    run_cores(machine, PIM_NDP, 1, misuse_a_lock, machine);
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

static void counts_that_disagree_are_refused(void **clock)
{
    pim_machine *machine = open_machine(clock, "unit.cores=1");
    run_cores(machine, PIM_NDP, 2, disagree, syncron_create(machine, 2));
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(locks_exclude_and_barriers_keep_phases),
        ON(the_check_fails_without_locks, virtual),
        ON(a_unit_speaks_once_for_all_its_cores, virtual),
        ON(an_idle_lock_costs_its_hops, virtual),
        ON_ALL_CLOCKS(misuse_is_refused_and_harmless),
        ON(counts_that_disagree_are_refused, jittered),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
