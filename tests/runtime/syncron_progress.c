/* Who gets a turn under each scheme, and that a run ends when nobody can. */
#include "tests/support/support.h"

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
        syncron_lock_acquire(turns->lock);
        if (!turns->count)
            pim_delay_ns(10000); /* Until every unit's request has arrived. */
        if ((more = turns->count < GRANTS))
            turns->units[turns->count++] = pim_core_unit();
        syncron_lock_release(turns->lock);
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

/* A poller gives up after this many turns, so that a test fails instead of hanging. */
enum { MOST_POLLS = 10000 };

struct poll {
    syncron_var *var;
    unsigned setter; /* Core 0 polls until this one has had its turn. */
    unsigned pause;  /* Instructions between polls. */
    bool flag;
};

static void poll_under_a_lock(unsigned index, void *arg)
{
    struct poll *poll = arg;
    bool seen = index != 0 && index != poll->setter;
    pim_compute(index ? 100 : 0);
    for (unsigned polls = 0; !seen && CHECK(polls < MOST_POLLS); polls++) {
        CHECK(!syncron_lock_acquire(poll->var));
        seen = poll->flag |= index == poll->setter;
        CHECK(!syncron_lock_release(poll->var));
        if (poll->pause)
            pim_compute(poll->pause);
    }
}

static void poll_an_atomic(unsigned index, void *var)
{
    uint64_t seen = 0;
    pim_compute(index ? 100 : 0);
    for (unsigned polls = 0; !seen && CHECK(polls < MOST_POLLS); polls++)
        CHECK(!syncron_fetch_add(var, index, &seen));
}

static void time_passes_in_a_polling_loop(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=ndp sync.scheme=ideal");
    run_cores(machine, PIM_NDP, 2, poll_under_a_lock,
              &(struct poll){syncron_create(machine, 0), .setter = 1});
    run_cores(machine, PIM_NDP, 2, poll_an_atomic, syncron_create(machine, 0));
    close_machine(machine);
}

static void a_mesi_spinner_gets_in_between_polls(void **clock)
{
    static const unsigned pauses[] = {0, 10, 100, 400};
    for (unsigned i = 0; i < 4 * 3 * 2; i++) {
        pim_machine *machine = open_machine(clock, "units=3 unit.cores=2 sync.scheme=mesi");
        struct poll poll = {syncron_create(machine, i / 12), 1 + i / 4 % 3 * 2, pauses[i % 4]};
        run_cores(machine, PIM_NDP, 6, poll_under_a_lock, &poll);
        close_machine(machine);
    }
}

static void hold_for_a_while(unsigned index, void *lock)
{
    (void)index;
    syncron_lock_acquire(lock);
    pim_delay_ns(1e6);
    syncron_lock_release(lock);
    pim_delay_ns(1e6);
}

static void keep_it(unsigned index, void *lock)
{
    (void)index;
    syncron_lock_acquire(lock);
}

static void every_scheme_finds_a_deadlock(void **clock)
{
    static const char *const schemes[] = {"flat",    "hier", "central", "ideal",
                                          "atomics", "mesi", "retry"};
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
        ON(time_passes_in_a_polling_loop, virtual),
        ON(a_mesi_spinner_gets_in_between_polls, virtual),
        ON(fairness_bounds_a_turn, virtual),
        ON(every_scheme_finds_a_deadlock, virtual),
        ON(every_scheme_finds_a_deadlock, free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
