/* Properties of the consistency models, on seeded random programs. */
#include <stdio.h>
#include <string.h>

#include "tests/support/litmus.h"

enum { SC, TSO, PSO, PC, WO, RC, NONE, MODELS };

static const char *const models[MODELS] = {"sc", "tso", "pso", "pc", "wo", "rc", "none"};
static const char *const registers[] = {"EAX", "EBX", "ECX", "EDX"};

struct text {
    char threads[2048], observed[512];
    uint64_t random;
    unsigned stores;
};

#define APPEND(field, ...)                                                                         \
    snprintf((field) + strlen(field), sizeof(field) - strlen(field), __VA_ARGS__)

static void add_access(struct text *text, unsigned thread, unsigned place, unsigned kinds)
{
    const char location = "xxyyz"[pim_random_below(&text->random, 5)];
    const char *reg = registers[place];
    const unsigned kind = pim_random_below(&text->random, kinds);
    if (kind % 2 == 0 && kind < 14) {
        APPEND(text->threads, "%sMOV [%c],$%u;", kind == 12 ? "release " : "", location,
               ++text->stores);
    } else if (kind < 14) {
        APPEND(text->threads, "%sMOV %s,[%c];", kind == 13 ? "acquire " : "", reg, location);
    } else if (kind == 14) {
        APPEND(text->threads, "MOV %s,$%u;LOCK XADD [%c],%s;", reg, ++text->stores, location, reg);
    } else if (kind == 15) {
        APPEND(text->threads, "MOV [%c],%s;", location, registers[place ? place - 1 : 0]);
    } else {
        APPEND(text->threads, "%cFENCE;", "MSL"[kind % 3]);
    }
    APPEND(text->observed, "%u:%s;", thread, reg);
}

/* With @p locked, each thread's accesses are in critical sections of one spin lock. */
static pim_litmus *random_program(struct text *text, uint64_t seed, bool locked)
{
    *text = (struct text){"", "locations [x;y;z;", pim_random_stream(seed, 0)};
    const unsigned threads = 2 + pim_random_below(&text->random, 2);
    for (unsigned thread = 0; thread < threads; thread++) {
        const unsigned length = 2 + pim_random_below(&text->random, threads == 2 ? 3 : 2);
        for (unsigned place = 0; place < length; place++) {
            if (locked && place % 2 == 0)
                APPEND(text->threads, "L%u: MOV ESI,$1;XCHG [lock],ESI;CMP ESI,$0;JNE L%u;", place,
                       place);
            add_access(text, thread, place, locked ? 12 : 19);
            if (locked && (place % 2 || place + 1 == length))
                APPEND(text->threads, "release MOV [lock],$0;");
        }
        APPEND(text->threads, "%s", thread + 1 < threads ? "|" : "");
    }
    APPEND(text->observed, "]");
    return litmus_of("X86 random {}", text->threads, text->observed);
}

static void explore_all(const pim_litmus *test, pim_litmus_outcome outcomes[MODELS], unsigned count)
{
    for (unsigned model = 0; model < count; model++) {
        char settings[32] = "";
        APPEND(settings, "order.model=%s", models[model]);
        outcomes[model] = litmus_explored(test, settings);
    }
}

static void free_all(pim_litmus *test, pim_litmus_outcome *outcomes, unsigned count)
{
    while (count)
        pim_litmus_outcome_free(&outcomes[--count]);
    pim_litmus_free(test);
}

static void each_model_includes_the_stricter_ones(void **state)
{
    static const unsigned stricter[MODELS] = {
        [TSO] = SC, [PSO] = TSO, [PC] = TSO, [WO] = PSO, [RC] = WO, [NONE] = RC};
    unsigned proper[MODELS] = {0};
    (void)state;
    for (uint64_t seed = 0; seed < scaled(150); seed++) {
        struct text text;
        pim_litmus *test = random_program(&text, seed, false);
        pim_litmus_outcome outcomes[MODELS];
        explore_all(test, outcomes, MODELS);
        for (unsigned model = TSO; model < MODELS; model++) {
            const char *stray = litmus_stray(&outcomes[stricter[model]], &outcomes[model]);
            if (stray)
                fail_msg("%s lacks %s in %s", models[model], stray, text.threads);
            proper[model] += litmus_stray(&outcomes[model], &outcomes[stricter[model]]) != NULL;
        }
        free_all(test, outcomes, MODELS);
    }
    assert_true(proper[TSO] && proper[PSO] && proper[WO] && proper[NONE]);
}

static void programs_without_races_are_sequentially_consistent(void **state)
{
    unsigned broken = 0;
    (void)state;
    for (uint64_t seed = 0, tried = 0; tried < scaled(12); seed++) {
        struct text text;
        pim_litmus *test = random_program(&text, seed, true);
        pim_litmus_outcome outcomes[MODELS];
        const unsigned count = pim_litmus_describe(test).threads == 2 ? MODELS : NONE;
        explore_all(test, outcomes, count);
        for (unsigned model = TSO; model < NONE; model++)
            if (litmus_stray(&outcomes[model], &outcomes[SC]) || outcomes[model].cut)
                fail_msg("%s is not SC in %s", models[model], text.threads);
        broken += count == MODELS && litmus_stray(&outcomes[NONE], &outcomes[SC]);
        tried++;
        free_all(test, outcomes, count);
    }
    assert_true(broken);
}

static void sampled_states_were_explored(void **clock)
{
    static const char *const variants[] = {"",
                                           "",
                                           "order.write_buffer=off order.forwarding=off",
                                           "order.stack_entries=2",
                                           "order.same_address=off",
                                           "net.topology=mesh"};
    const bool is_virtual = strstr(*clock, "virtual");
    for (uint64_t seed = 0; seed < scaled(is_virtual ? 126 : 14); seed++) {
        struct text text;
        char settings[128] = "";
        APPEND(settings, "seed=%u order.model=%s %s", (unsigned)seed, models[seed % MODELS],
               variants[seed % (sizeof variants / sizeof *variants)]);
        pim_litmus *test = random_program(&text, seed, false);
        pim_litmus_outcome outcomes[] = {litmus_explored(test, settings),
                                         litmus_sampled(test, clock, settings, 100)};
        const char *stray = litmus_stray(&outcomes[1], &outcomes[0]);
        if (stray || !outcomes[1].count)
            fail_msg("with %s, a run of %s gave %s", settings, text.threads, stray);
        free_all(test, outcomes, 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
#ifndef PIM_THREAD_SANITIZER /* These have one thread. */
        cmocka_unit_test(each_model_includes_the_stricter_ones),
        cmocka_unit_test(programs_without_races_are_sequentially_consistent),
        ON(sampled_states_were_explored, virtual),
        ON(sampled_states_were_explored, jittered),
#endif
        ON_NATIVE_CLOCKS(sampled_states_were_explored),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
