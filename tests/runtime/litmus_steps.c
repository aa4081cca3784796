/* The steps and snapshots of pim_litmus_find(). */
#include <string.h>

#include "tests/support/litmus.h"

static const pim_litmus_search search = {100000, 32};

static pim_litmus_execution *found(const pim_litmus *test, const char *settings, const char *state)
{
    pim_machine *machine = pim_open(settings);
    pim_litmus_execution *execution = pim_litmus_find(test, machine, &search, state);
    pim_close(machine);
    return execution;
}

static void assert_word(pim_litmus_words words, const char *name, const char *value,
                        pim_litmus_freshness freshness)
{
    for (size_t i = 0; i < words.count; i++) {
        if (!strcmp(words.at[i].name, name)) {
            assert_string_equal(words.at[i].value, value);
            assert_int_equal(words.at[i].freshness, freshness);
            return;
        }
    }
    fail_msg("there is no %s", name);
}

static void an_overtaken_store_stays_in_its_buffer(void **state)
{
    (void)state;
    pim_litmus *test = litmus_of("X86 MP\n{}", "MOV [x],$1;MOV [y],$1;|MOV EAX,[y];MOV EBX,[x];",
                                 "exists (1:EAX=1 /\\ 1:EBX=0)");
    pim_litmus_execution *it = found(test, "order.model=pso", "1:EAX=1; 1:EBX=0;");
    assert_int_equal(it->count, 4);
    assert_int_equal(it->start.cores[0].outstanding[1].progress, PIM_LITMUS_READY);
    assert_int_equal(it->start.cores[1].outstanding[1].progress, PIM_LITMUS_HELD);
    assert_word(it->start.cores[1].registers, "EAX", "", PIM_LITMUS_AWAITED);

    const pim_litmus_step *first = it->steps;
    assert_string_equal(first->effect, "writes y=1");
    assert_int_equal(first->overtaken_count, 1);
    assert_string_equal(first->overtaken->text, "MOV [x],$1");
    assert_int_equal(first->after.cores[0].outstanding_count, 1);
    assert_word(first->after.memory, "x", "0", PIM_LITMUS_CURRENT);
    assert_word(first->after.memory, "y", "1", PIM_LITMUS_CURRENT);
    assert_word(first[1].after.cores[1].registers, "EAX", "1", PIM_LITMUS_CURRENT);
    pim_litmus_execution_free(it);

    assert_null(found(test, "order.model=tso", "1:EAX=1; 1:EBX=0;"));
    assert_non_null(strstr(pim_last_error(), "no execution ends with"));
    assert_null(found(test, "", NULL));
    pim_litmus_free(test);
}

static void a_fence_waits_until_a_store_has_reached_every_copy(void **state)
{
    (void)state;
    pim_litmus *test =
        litmus_of("X86 spread\n{}", "MOV [x],$1;MFENCE;|MOV EAX,[x];", "exists (1:EAX=1)");
    pim_litmus_execution *it = found(test, "order.model=pc", "1:EAX=1;");
    const pim_litmus_step *steps = it->steps;
    assert_int_equal(it->count, 4);
    assert_int_equal(steps[0].after.cores[0].outstanding[0].progress, PIM_LITMUS_SPREADING);
    assert_word(steps[0].after.cores[1].copies, "x", "0", PIM_LITMUS_STALE);
    assert_int_equal(steps[1].event, PIM_LITMUS_ARRIVAL);
    assert_word(steps[1].after.cores[1].copies, "x", "1", PIM_LITMUS_CURRENT);
    assert_int_equal(steps[1].after.cores[0].outstanding_count, 1);
    assert_int_equal(steps[2].event, PIM_LITMUS_FENCE);
    assert_int_equal(steps[2].after.cores[0].outstanding_count, 0);
    pim_litmus_execution_free(it);
    pim_litmus_free(test);
}

static void a_line_that_an_operation_leaves_cached_is_stale(void **state)
{
    (void)state;
    pim_litmus *test = litmus_of("X86 stale\nScope=x\n{}", "MOV EAX,[x];PIMADD [x],$1;MOV EBX,[x];",
                                 "exists (0:EBX=0)");
    pim_litmus_execution *it = found(test, "bulk.model=naive", "0:EBX=0;");
    assert_int_equal(it->start.llc.count, 0);
    assert_word(it->steps[0].after.cores[0].copies, "x", "0", PIM_LITMUS_CURRENT);
    assert_word(it->steps[1].after.cores[0].copies, "x", "0", PIM_LITMUS_STALE);
    assert_word(it->steps[1].after.llc, "x", "0", PIM_LITMUS_STALE);
    assert_true(it->steps[2].stale);
    pim_litmus_execution_free(it);
    pim_litmus_free(test);
}

static void every_explored_state_has_an_execution(void **state)
{
    (void)state;
    pim_litmus *test =
        litmus_of("X86 all\n{}", "MOV [x],$1;MOV EAX,[y];|XCHG [y],EBX;INC [x];|INC [y];",
                  "locations [x;y;0:EAX;]\nfilter (1:EBX=1)");
    pim_litmus_outcome outcome = litmus_explored(test, "order.model=pc");
    assert_true(outcome.count > 1);
    for (size_t i = 0; i < outcome.count; i++) {
        pim_litmus_execution *it = found(test, "order.model=pc", outcome.states[i].text);
        assert_string_equal(it->state, outcome.states[i].text);
        assert_word(it->steps[it->count - 1].after.cores[1].registers, "EBX", "1",
                    PIM_LITMUS_CURRENT);
        pim_litmus_execution_free(it);
    }
    pim_litmus_outcome_free(&outcome);
    pim_litmus_free(test);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overtaken_store_stays_in_its_buffer),
        cmocka_unit_test(a_fence_waits_until_a_store_has_reached_every_copy),
        cmocka_unit_test(a_line_that_an_operation_leaves_cached_is_stale),
        cmocka_unit_test(every_explored_state_has_an_execution),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
