/* The synchronization primitives, case by case: their cost and their corners. */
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

static void store_in_and_around_a_section(unsigned index, void *machine)
{
    uint64_t *word = pim_alloc(machine, 0, sizeof *word);
    syncron_var *lock = syncron_create(machine, 0);
    (void)index;
    pim_store(word, 1);
    syncron_lock_acquire(lock);
    pim_store(word, 2);
    pim_store(word, 3);
    syncron_lock_release(lock);
    pim_store(word, 4);
}

static void only_stores_under_a_lock_are_read_back(void **clock)
{
    for (unsigned on = 0; on < 2; on++) {
        pim_machine *machine = open_machine(clock, "preset=ndp sync.read_back=%u", on);
        run_cores(machine, PIM_NDP, 1, store_in_and_around_a_section, machine);
        assert_near(stat_of(machine, "memory.loads"), 2 * on, 0);
        close_machine(machine);
    }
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

struct visits {
    syncron_var *vars[9];
    const char *order; /* A digit for each operation. */
};

static void visit_in_order(unsigned index, void *arg)
{
    const struct visits *visits = arg;
    (void)index;
    for (const char *digit = visits->order; *digit; digit++)
        CHECK(!syncron_fetch_add(visits->vars[*digit - '0'], 1, NULL));
}

static void a_master_keeps_the_four_last_used_values(void **clock)
{
    static const struct {
        const char *order;
        unsigned loads, stores;
    } cases[] = {{"012301230123", 4, 0},
                 {"048104810481", 4, 0},
                 {"0123401234", 10, 6},
                 {"010203040506", 7, 3}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        pim_machine *machine = open_machine(clock, "preset=ndp");
        struct visits visits = {.order = cases[i].order};
        for (size_t var = 0; var < sizeof visits.vars / sizeof(syncron_var *); var++)
            visits.vars[var] = syncron_create(machine, 0);
        run_cores(machine, PIM_NDP, 1, visit_in_order, &visits);
        assert_near(stat_of(machine, "memory.loads"), cases[i].loads, 0);
        assert_near(stat_of(machine, "memory.stores"), cases[i].stores, 0);
        close_machine(machine);
    }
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(a_semaphore_counts_while_nobody_waits),
        ON(a_destroy_may_overtake_its_posts, virtual),
        ON_ALL_CLOCKS(atomics_give_the_old_value),
        ON(generations_may_wrap, virtual),
        ON(a_master_keeps_the_four_last_used_values, virtual),
        ON(only_aliases_follow_an_overflow, virtual),
        ON(occupancy_and_energy_follow_their_formulas, virtual),
        ON(a_unit_speaks_once_for_all_its_cores, virtual),
        ON(an_idle_lock_costs_its_hops, virtual),
        ON_ALL_CLOCKS(only_stores_under_a_lock_are_read_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
