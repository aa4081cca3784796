/* Cores' stacks: their size, their guard, and what survives a switch. */
#include "tests/support/support.h"

#include <execinfo.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static void use_600_kb(unsigned index, void *arg)
{
    volatile char frame[600 * 1024];
    (void)arg;
    for (size_t at = sizeof frame; index == 0 && at >= 1024; at -= 1024)
        frame[at - 1] = 1;
}

static int status_with_stack(const char *settings)
{
    const pid_t child = fork();
    if (!child) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        (void)signal(SIGSEGV, SIG_DFL);
        /* Without a guard, core 0 would run on into its neighbours' stacks unnoticed. */
        pim_machine *machine = pim_open(settings);
        _exit(pim_spawn(machine, PIM_NDP, 8, use_600_kb, NULL) || pim_run(machine));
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_overflow_hits_the_guard),
        ON_ALL_CLOCKS(registers_printf_and_unwinding_work_in_a_core),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
