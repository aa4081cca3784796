/* A core's calls, made by threads that are not cores and by handlers. */
#include "tests/support/support.h"

#include <pthread.h>
#include <stdatomic.h>

enum { THREADS = 3, CORES = 4, ADDS = 3000 };

struct race {
    uint64_t *words; /* One for pim_fetch_add(), and one for pim_compare_swap(). */
    _Atomic bool started;
    _Atomic unsigned finished;
    _Atomic uint64_t calls;
};

/* @return The calls that it took. */
static uint64_t add_to_both(uint64_t *words)
{
    uint64_t calls = 2;
    pim_fetch_add(&words[0], 1);
    for (uint64_t old = 0, found; (found = pim_compare_swap(&words[1], old, old + 1)) != old;
         calls++)
        old = found;
    return calls;
}

static void *add_from_outside(void *arg)
{
    struct race *race = arg;
    while (!race->started)
        sched_yield();
    for (unsigned i = 0; i < scaled(10 * ADDS); i++)
        race->calls += add_to_both(race->words);
    race->finished++;
    return NULL;
}

static void add_from_a_core(unsigned index, void *arg)
{
    struct race *race = arg;
    race->started = true;
    for (unsigned i = 0; i < scaled(ADDS); i++)
        add_to_both(race->words);
    while (!index && race->finished < THREADS)
        pim_delay_ns(1000);
}

static void no_update_is_lost_and_each_is_counted(void **clock)
{
    pim_machine *machine = open_machine(clock, "order.model=tso");
    struct race race = {pim_alloc(machine, 0, 2 * sizeof(uint64_t))};
    pthread_t threads[THREADS];
    uint64_t elsewhere = 0;
    pim_store(race.words, 0); /* At rest, so it does not count. */
    for (int i = 0; i < THREADS; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, add_from_outside, &race), 0);
    run_cores(machine, PIM_NDP, CORES, add_from_a_core, &race);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(race.words[0], (10 * THREADS + CORES) * scaled(ADDS));
    assert_int_equal(race.words[1], race.words[0]);
    assert_int_equal(pim_swap(&elsewhere, 5) + pim_load(&elsewhere), 5);
    assert_near(stat_of(machine, "engine.uncharged_accesses"), (double)race.calls, 0);
    close_machine(machine);
}

static uint64_t *word;
static pim_scope *scope;

static const char *const calls[] = {"pim_load",        "pim_store",       "pim_fetch_add",
                                    "pim_fence",       "pim_compute",     "pim_delay_ns",
                                    "pim_now_ns",      "pim_read_cached", "pim_load_finish",
                                    "pim_field_store", "pim_scope_fence", "pim_bulk_fence"};

static void make_a_cores_call(pim_vault *vault, void *state, const pim_message *message)
{
    (void)state;
    /* Those that can return the error leave the run alone. */
    CHECK(pim_core_id() == PIM_EMISUSE && pim_load_start(word) == PIM_EMISUSE);
    CHECK(pim_field_write(scope, 0, 1, (pim_field){0, 8}, word) == PIM_EMISUSE);
    switch (message->op) { /* clang-format off */
    case 0: pim_load(word); break;
    case 1: pim_store(word, 1); break;
    case 2: pim_fetch_add(word, 1); break;
    case 3: pim_fence(); break;
    case 4: pim_compute(1); break;
    case 5: pim_delay_ns(1); break;
    case 6: pim_now_ns(); break;
    case 7: pim_read_cached(word, 1); break;
    case 8: pim_load_finish(0); break;
    case 9: pim_field_store(scope, 0, (pim_field){0, 8}, 1); break;
    case 10: pim_scope_fence(scope); break;
    case 11: pim_bulk_fence(); break;
    default: break;
    } /* clang-format on */
    pim_vault_reply(vault, message->reply_to, message);
}

static uint16_t wanted_call;

static void ask_for_it(unsigned index, void *service)
{
    (void)index;
    pim_service_call(service, &(pim_message){.op = wanted_call});
}

static void a_cores_call_in_a_handler_is_misuse(void **clock)
{
    const uint16_t count = sizeof calls / sizeof *calls;
    for (wanted_call = 0; wanted_call <= count; wanted_call++) {
        pim_machine *machine = open_machine(clock, "%s", "");
        word = pim_alloc(machine, 0, sizeof *word);
        scope = pim_scope_new(machine);
        pim_service *service = pim_service_new(machine, 3, make_a_cores_call, 0);
        assert_int_equal(pim_spawn(machine, PIM_HOST, 1, ask_for_it, service), 0);
        assert_int_equal(pim_run(machine), wanted_call < count ? PIM_EMISUSE : 0);
        if (wanted_call < count) {
            assert_error(calls[wanted_call]);
            assert_error("on vault 3");
        }
        close_machine(machine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(no_update_is_lost_and_each_is_counted, virtual),
        ON(no_update_is_lost_and_each_is_counted, free),
        ON(a_cores_call_in_a_handler_is_misuse, virtual),
        ON(a_cores_call_in_a_handler_is_misuse, native),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
