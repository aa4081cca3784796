/* The synchronization primitives, case by case: their cost, their corners, and misuse. */
#include "tests/support/support.h"

#include <pimrt/syncron_names.h>

#include "runtime/syncron/var.h"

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

static void post_three(unsigned index, void *semaphore)
{
    (void)index;
    for (int i = 0; i < 3; i++)
        CHECK(!syncron_sem_post(semaphore));
}

static void wait_on_two(unsigned index, void *semaphore)
{
    (void)index;
    CHECK(!syncron_sem_wait(semaphore, 2));
}

static void a_semaphore_counts_while_nobody_waits(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    syncron_var *semaphore = syncron_create(machine, 2);
    uint64_t count;
    run_cores(machine, PIM_NDP, 1, post_three, semaphore);
    assert_near(stat_of(machine, "sync.entries_in_use"), 0, 0);
    run_cores(machine, PIM_NDP, 4, wait_on_two, semaphore);
    assert_int_equal(syncron_value(semaphore, &count), 0);
    assert_int_equal(count, 2 + 3 - 4);
    assert_int_equal(pim_spawn(machine, PIM_NDP, 2, wait_on_two, semaphore), 0);
    assert_int_equal(pim_run(machine), PIM_EDEADLOCK);
    assert_error("waits for a post to semaphore #1");
    close_machine(machine);
}

/* The posts are on their way to a far master while a core beside it already uses the successor. */
static void destroy_early(unsigned index, void *arg)
{
    pim_machine *machine = ((void **)arg)[0];
    syncron_var **var = ((void **)arg)[1];
    uint64_t old = 1;
    if (index == 0) {
        const syncron_var *first = *var;
        post_three(0, *var);
        CHECK(!syncron_destroy(*var) && (*var = syncron_create(machine, 1)) == first);
        return;
    }
    pim_delay_ns(5);
    CHECK(!syncron_fetch_add(*var, 10, &old) && old == 0);
    pim_delay_ns(1000);
    CHECK(!syncron_fetch_add(*var, 0, &old) && old == 10);
}

static void a_destroy_may_overtake_its_posts(void **clock)
{
    pim_machine *machine = open_machine(clock, "unit.cores=1");
    syncron_var *var = syncron_create(machine, 1);
    run_cores(machine, PIM_NDP, 2, destroy_early, (void *[]){machine, &var});
    close_machine(machine);
}

static void compare_and_swap(unsigned index, void *var)
{
    uint64_t value = 5;
    (void)index;
    CHECK(syncron_compare_swap(var, &value, 9) == 0 && value == 0);
    CHECK(syncron_compare_swap(var, &value, UINT64_MAX) == 1);
    CHECK(!syncron_fetch_add(var, 3, &value) && value == UINT64_MAX);
    CHECK(!syncron_swap(var, 7, &value) && value == 2);
}

static void atomics_give_the_old_value(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    syncronVar *var = create_syncvar(machine, 3);
    uint64_t value;
    run_cores(machine, PIM_NDP, 1, compare_and_swap, var);
    assert_int_equal(syncron_value(var, &value), 0);
    assert_int_equal(value, 7);
    assert_int_equal(destroy_syncvar(var), 0);
    close_machine(machine);
}

static void count_from_zero(unsigned index, void *var)
{
    (void)index;
    for (uint64_t i = 0, old; i < 3; i++)
        CHECK(!syncron_fetch_add(var, 1, &old) && old == i);
}

/* Stands for @p reuses destroys and creates, of which only the last pair is made. */
static syncron_var *reuse(pim_machine *machine, syncron_var *var, uint32_t reuses)
{
    const uint64_t handle = var_handle(var);
    assert_int_equal(syncron_destroy(var), 0);
    var->cell.handle =
        handle_make(handle_unit(handle), handle_offset(handle), (uint32_t)handle + reuses - 1);
    assert_ptr_equal(syncron_create(machine, handle_unit(handle)), var);
    return var;
}

static void generations_may_wrap(void **clock)
{
    static const uint32_t reuses[] = {GENERATIONS - 1, GENERATIONS, GENERATIONS + 1,
                                      GENERATIONS / 2};
    for (size_t i = 0; i < sizeof reuses / sizeof *reuses; i++) {
        pim_machine *machine = open_machine(clock, "preset=ndp");
        syncron_var *var = syncron_create(machine, 0);
        uint64_t value;
        run_cores(machine, PIM_NDP, 1, count_from_zero, var);
        assert_true(!syncron_value(reuse(machine, var, reuses[i]), &value) && value == 0);
        run_cores(machine, PIM_NDP, 1, count_from_zero, var);
        run_cores(machine, PIM_NDP, 2, wait_on_two, reuse(machine, var, reuses[i]));
        assert_true(!syncron_value(var, &value) && value == 0);
        close_machine(machine);
    }
}

enum { GRANTS = 3000, UNITS = 4 };

struct turns {
    syncron_var *lock;
    unsigned count;
    int units[GRANTS];
};

static void hammer(unsigned index, void *arg)
{
    struct turns *turns = arg;
    (void)index;
    for (bool more = true; more;) {
        lock_acquire(turns->lock);
        if (!turns->count)
            pim_delay_ns(10000); /* Until every unit's request has arrived. */
        if ((more = turns->count < GRANTS))
            turns->units[turns->count++] = pim_core_unit();
        lock_release(turns->lock);
    }
}

/* Every unit always waits. @return The most grants that one got between two of another's. */
static unsigned most_passed_over(void **clock, const char *scheme, unsigned fairness)
{
    static struct turns turns;
    pim_machine *machine = open_machine(clock, "sync.scheme=%s sync.fairness=%u", scheme, fairness);
    turns = (struct turns){syncron_create(machine, fairness % UNITS)};
    run_cores(machine, PIM_NDP, 60, hammer, &turns);
    close_machine(machine);
    unsigned since[UNITS][UNITS] = {{0}}, most = 0;
    for (unsigned i = 0; i < GRANTS; i++) {
        for (int waiting = 0; waiting < UNITS; waiting++) {
            since[turns.units[i]][waiting] = 0;
            if (waiting != turns.units[i] && ++since[waiting][turns.units[i]] > most)
                most = since[waiting][turns.units[i]];
        }
    }
    return most;
}

static void fairness_bounds_a_turn(void **clock)
{
    static const unsigned limits[] = {1, 2, 7, 40};
    for (size_t i = 0; i < 4; i++) {
        assert_int_equal(most_passed_over(clock, "syncron", limits[i]), limits[i]);
        assert_int_equal(most_passed_over(clock, "hier", limits[i]), limits[i]);
    }
    assert_true(most_passed_over(clock, "syncron", 0) > 1000);
}

enum { MANY_LOCKS = 65 };

/* It holds one lock more than the table has entries, then retakes the others one at a time. */
static void overflow_by_one(unsigned index, void *machine)
{
    syncron_var *locks[MANY_LOCKS];
    (void)index;
    for (int i = 0; i < MANY_LOCKS; i++)
        CHECK(!lock_acquire(locks[i] = create_syncvar(machine, 0)));
    for (int i = 0; i < MANY_LOCKS - 1; i++)
        CHECK(!lock_release(locks[i]));
    for (int i = 0; i < MANY_LOCKS - 1; i++)
        CHECK(!lock_acquire(locks[i]) && !lock_release(locks[i]));
    CHECK(!lock_release(locks[MANY_LOCKS - 1]));
}

static void only_aliases_follow_an_overflow(void **clock)
{
    for (unsigned counters = 1; counters <= 256; counters += 255) {
        pim_machine *machine = open_machine(clock, "sync.counters=%u", counters);
        run_cores(machine, PIM_NDP, 1, overflow_by_one, machine);
        const double overflowed = stat_of(machine, "sync.overflowed_requests");
        assert_in_range(overflowed, counters == 1 ? 2 * MANY_LOCKS : 2,
                        counters == 1 ? 2 * MANY_LOCKS : 6);
        assert_near(stat_of(machine, "memory.loads"), overflowed, 0);
        assert_near(stat_of(machine, "memory.stores"), overflowed, 0);
        assert_near(stat_of(machine, "sync.peak_entries"), 64, 0);
        close_machine(machine);
    }
}

static void hold_for_a_while(unsigned index, void *lock)
{
    (void)index;
    lock_acquire(lock);
    pim_delay_ns(1e6);
    lock_release(lock);
    pim_delay_ns(1e6);
}

static void occupancy_and_energy_follow_their_formulas(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp");
    run_cores(machine, PIM_NDP, 1, hold_for_a_while, syncron_create(machine, 1));
    assert_near(stat_of(machine, "sync.mean_occupancy"), 2 / (4 * 64.0) / 2, 1e-5);
    /* Three messages stay in the unit, and three cross a link and two crossbars. */
    assert_near(stat_of(machine, "energy.total_pj"), 18 * 8 * (3 * 0.4 + 3 * (4 + 2 * 0.4)), 1e-6);
    close_machine(machine);
}

static void keep_it(unsigned index, void *lock)
{
    (void)index;
    lock_acquire(lock);
}

static void every_scheme_finds_a_deadlock(void **clock)
{
    static const char *const schemes[] = {"flat", "hier", "central", "ideal", "atomics", "mesi"};
    for (size_t i = 0; i < sizeof schemes / sizeof *schemes; i++) {
        pim_machine *machine = open_machine(clock, "unit.cores=1 sync.scheme=%s", schemes[i]);
        run_cores(machine, PIM_NDP, 2, hold_for_a_while, syncron_create(machine, 0));
        assert_int_equal(pim_spawn(machine, PIM_NDP, 3, keep_it, syncron_create(machine, 1)), 0);
        assert_int_equal(pim_run(machine), PIM_EDEADLOCK);
        assert_error("left without releasing");
        close_machine(machine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(a_semaphore_counts_while_nobody_waits),
        ON(a_destroy_may_overtake_its_posts, virtual),
        ON_ALL_CLOCKS(atomics_give_the_old_value),
        ON(generations_may_wrap, virtual),
        ON(fairness_bounds_a_turn, virtual),
        ON(only_aliases_follow_an_overflow, virtual),
        ON(occupancy_and_energy_follow_their_formulas, virtual),
        ON(every_scheme_finds_a_deadlock, virtual),
        ON(every_scheme_finds_a_deadlock, free),
        ON(a_unit_speaks_once_for_all_its_cores, virtual),
        ON(an_idle_lock_costs_its_hops, virtual),
        ON_ALL_CLOCKS(misuse_is_refused_and_harmless),
        ON(counts_that_disagree_are_refused, jittered),
        ON(only_the_core_that_disagrees_is_refused, jittered),
        ON(a_new_count_may_overtake_the_last, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
