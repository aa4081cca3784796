/* Cores' stacks: their size, their guard, and what survives a switch. */
#include "tests/support/support.h"

#include <execinfo.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emu/engine/fiber.h"

/* With the compiler's probes, a frame is caught even if only its far end is used. */
static void use_400_kb(unsigned index, void *arg)
{
    volatile char frame[400 * 1024];
    (void)arg;
#ifndef HAVE_STACK_PROBES
    for (size_t at = sizeof frame; index == 0 && at >= 1024; at -= 1024)
        frame[at - 1] = 1;
#endif
    frame[index ? sizeof frame - 1 : 0] = 1;
}

static int status_with_stack(const char *settings)
{
    const pid_t child = fork();
    if (!child) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        (void)signal(SIGSEGV, SIG_DFL);
        /* Without a guard, core 0 would run on into its neighbours' stacks unnoticed. */
        pim_machine *machine = pim_open(settings);
        _exit(pim_spawn(machine, PIM_NDP, 8, use_400_kb, NULL) || pim_run(machine));
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return status;
}

static void an_overflow_hits_the_guard(void **state)
{
    (void)state;
    const int status = status_with_stack("clock=virtual stack_kb=256");
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGSEGV);
    assert_int_equal(status_with_stack("clock=virtual stack_kb=1024"), 0);
}

static void keep_state(unsigned index, void *arg)
{
    (void)arg;
    double sum = 0;
    uint64_t product = 1;
    for (unsigned i = 1; i <= 20; i++) {
        sum += index + 0.25;
        product *= i;
        pim_compute(index + i);
    }
    char text[64], expected[64];
    (void)snprintf(text, sizeof text, "%.2f %llu", sum, (unsigned long long)product);
    (void)snprintf(expected, sizeof expected, "%u.00 2432902008176640000", 20 * index + 5);
    CHECK(!strcmp(text, expected));

    void *frames[64];
    const int depth = backtrace(frames, 64);
    CHECK(depth >= 2 && depth < 10);
}

static void registers_printf_and_unwinding_work_in_a_core(void **clock)
{
    pim_machine *machine = open_machine(clock, "stack_kb=64");
    run_cores(machine, PIM_NDP, 60, keep_state, NULL);
    close_machine(machine);
}

/* More values of each kind than any processor has callee-saved registers. */
#define EACH_VALUE(DO) DO(0) DO(1) DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8) DO(9) DO(10) DO(11)

static struct fiber fibers[2];
static volatile uint64_t integers[2][12];
static volatile double reals[2][12];
static unsigned values_lost;

/* An optimizing compiler fills the registers with these, and no frame in between saves them. */
#define HOLD(i)                                                                                    \
    const uint64_t integer##i = integers[self][i];                                                 \
    const double real##i = reals[self][i];
#define COMPARE(i) values_lost += integer##i != integers[self][i] || real##i != reals[self][i];

static __attribute__((noinline)) void hold_values_across_a_switch(unsigned self)
{
    EACH_VALUE(HOLD)
    fiber_switch(&fibers[self], &fibers[!self]);
    EACH_VALUE(COMPARE)
}

static void hold_other_values(void *arg)
{
    (void)arg;
    hold_values_across_a_switch(1);
    fiber_exit(&fibers[1], &fibers[0]);
}

static void a_switch_keeps_every_callee_saved_register(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 24; i++) {
        integers[i % 2][i / 2] = UINT64_MAX / (i + 2);
        reals[i % 2][i / 2] = 1.0 / (i + 2);
    }
    fiber_adopt_thread(&fibers[0]);
    assert_true(fiber_create(&fibers[1], 65536));
    fiber_prepare(&fibers[1], 0, hold_other_values, NULL);
    hold_values_across_a_switch(0);
    fiber_switch(&fibers[0], &fibers[1]);
    fiber_destroy(&fibers[1]);
    assert_int_equal(values_lost, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overflow_hits_the_guard),
        cmocka_unit_test(a_switch_keeps_every_callee_saved_register),
        ON_ALL_CLOCKS(registers_printf_and_unwinding_work_in_a_core),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
