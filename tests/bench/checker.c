/* The linearizability checkers against a search of every order, on small random histories. */
#include "tests/support/support.h"

#include "tests/support/history.h"

enum { THREADS = 4, MOST_CALLS = 9, HISTORIES = 40000 };

/* Gives the calls random threads and overlaps. */
static void interleave(struct call *calls, size_t count, uint64_t *random)
{
    struct call *open[THREADS] = {0};
    for (uint64_t instant = 1, started = 0, ended = 0; ended < count; instant++) {
        const uint32_t thread = pim_random_below(random, THREADS);
        if (open[thread]) {
            open[thread]->end = instant;
            open[thread] = NULL;
            ended++;
        } else if (started < count) {
            open[thread] = &calls[started++];
            open[thread]->thread = thread;
            open[thread]->start = instant;
        }
    }
}

static void the_set_checker_agrees(void **state)
{
    uint64_t random = 1;
    unsigned accepted = 0;
    (void)state;
    for (int history = 0; history < HISTORIES; history++) {
        struct call calls[MOST_CALLS];
        const size_t count = 3 + pim_random_below(&random, MOST_CALLS - 2);
        for (size_t i = 0; i < count; i++)
            calls[i] = (struct call){.kind = (enum call_kind)pim_random_below(&random, 3),
                                     .value = pim_random_below(&random, 2),
                                     .result = pim_random_below(&random, 2)};
        interleave(calls, count, &random);
        const bool expected = linearizable_by_search(calls, count);
        assert_int_equal(set_is_linearizable(calls, count), expected);
        accepted += expected;
    }
    assert_in_range(accepted, HISTORIES / 20, HISTORIES * 19 / 20);
}

static void the_queue_checker_agrees(void **state)
{
    uint64_t random = 2;
    unsigned accepted = 0;
    (void)state;
    for (int history = 0; history < HISTORIES; history++) {
        struct call calls[MOST_CALLS];
        const uint32_t values = 1 + pim_random_below(&random, 4);
        const uint32_t count = 2 * values + pim_random_below(&random, MOST_CALLS - 2 * values + 1);
        for (uint32_t i = 0; i < count; i++) {
            const bool garbled = i % 2 && pim_random_below(&random, 30) == 0;
            const uint32_t place = i - pim_random_below(&random, i < 3 ? i + 1 : 4);
            if (place != i)
                calls[i] = calls[place];
            calls[place] =
                (struct call){.kind = i < 2 * values && i % 2 == 0 ? CALL_PUSH : CALL_POP,
                              .value = i / 2 + garbled,
                              .result = i < 2 * values};
        }
        interleave(calls, count, &random);
        const bool expected = linearizable_by_search(calls, count);
        assert_int_equal(queue_is_linearizable(calls, count), expected);
        accepted += expected;
    }
    assert_in_range(accepted, HISTORIES / 20, HISTORIES * 19 / 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_set_checker_agrees),
        cmocka_unit_test(the_queue_checker_agrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
