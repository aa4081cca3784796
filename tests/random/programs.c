/*
 * Random programs against the sequential reference and the bound on events.
 *
 *     programs                 the quick share
 *     programs long            the long share
 *     programs SEED CALLS MIX HOSTS NDPS ATTACHED SETTINGS      one, as the shares print it
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/random/activities.h"
#include "tests/random/machines.h"
#include "tests/random/share.h"
#include "tests/support/support.h"

static struct share share;

static void mixed_programs(void **state)
{
    (void)state;
    for (unsigned number = 0; number < share.mixed; number++) {
        const struct trial trial = trial_numbered(number, VIRTUAL, share.calls);
        assert_passes(&trial);
    }
}

/* Nothing else comes between the calls to drain a buffer, or to hide their cost. */
static void programs_of_one_activity(void **state)
{
    (void)state;
    unsigned number = 0;
    if (!share.of_each_activity)
        skip();
    for (const struct activity *activity = activities; activity->name; activity++) {
        for (unsigned i = 0; i < share.of_each_activity; i++) {
            struct trial trial = trial_numbered(number++, VIRTUAL, share.activity_calls);
            trial.recipe.mix = activity->name;
            if (activity->needs_vaults)
                trial_set(&trial, "vaults=4");
            assert_passes(&trial);
        }
    }
}

static void run_natively(enum clock_choice clock)
{
    for (unsigned number = 0; number < share.native; number++) {
        const struct trial trial = trial_numbered(number, clock, share.native_calls);
        assert_passes(&trial);
    }
}

static void native_programs(void **state)
{
    (void)state;
    run_natively(NATIVE);
}

static void native_programs_without_latency(void **state)
{
    (void)state;
    run_natively(NATIVE_FREE);
}

static unsigned number_in(const char *text)
{
    char *end;
    const unsigned long number = strtoul(text, &end, 10);
    assert_true(*text && !*end && number <= UINT32_MAX);
    return (unsigned)number;
}

static void one_program(void **state)
{
    char **words = *state;
    struct trial trial = {{number_in(words[0]), number_in(words[1]), words[2], number_in(words[3]),
                           number_in(words[4]), number_in(words[5])}};
    trial_set(&trial, "%s", words[6]);
    assert_passes(&trial);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest replay[] = {cmocka_unit_test_prestate(one_program, argv + 1)};
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mixed_programs),
        cmocka_unit_test(programs_of_one_activity),
        cmocka_unit_test(native_programs),
        cmocka_unit_test(native_programs_without_latency),
    };
    if (argc == 8)
        return cmocka_run_group_tests(replay, NULL, NULL);
    if (argc > 2 || (argc == 2 && strcmp(argv[1], "long") != 0)) {
        fprintf(stderr, "usage: %s [long | SEED CALLS MIX HOSTS NDPS ATTACHED SETTINGS]\n", *argv);
        return 2;
    }
    share = argc == 2 ? long_share : quick_share;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
