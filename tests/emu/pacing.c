/*
 * Native time: injection, catch-up, dilation and the fidelity report. Only lower bounds are timed.
 */
#include "tests/support/support.h"

#include <unistd.h>

#include "emu/engine/host/timer.h"

static void echo(pim_vault *vault, void *state, const pim_message *request)
{
    (void)state;
    pim_vault_charge(vault, 1);
    pim_vault_reply(vault, request->reply_to, request);
}

static void call_2000_times(unsigned index, void *service)
{
    (void)index;
    for (int i = 0; i < 2000; i++)
        CHECK(!pim_service_call(service, &(pim_message){0}));
}

static void nothing_happens_before_its_deadline(void **clock)
{
    static const char *const timers[] = {"auto", "monotonic"};
    for (size_t i = 0; i < 2; i++) {
        pim_machine *machine =
            open_machine(clock, "dilation=100 native.slack_us=1e7 native.timer=%s", timers[i]);
        const uint64_t start_ns = clock_ns(CLOCK_MONOTONIC);
        run_cores(machine, PIM_HOST, 1, call_2000_times, pim_service_new(machine, 0, echo, 0));
        assert_near(pim_model_ns(machine), 2000 * (90 + 30 + 90), 0);
        assert_true((double)(clock_ns(CLOCK_MONOTONIC) - start_ns) >
                    0.999 * 100 * pim_model_ns(machine));
        assert_near(report_of(machine).dilation, 100, 0);
        close_machine(machine);
    }
}

static void stall_for_20_ms(unsigned index, void *arg)
{
    (void)index;
    (void)arg;
    pim_delay_ns(1000);
    usleep(20000);
    for (int i = 0; i < 9; i++)
        pim_delay_ns(1000);
}

static pim_host_report stall(void **clock, const char *settings)
{
    pim_machine *machine = open_machine(clock, "%s", settings);
    run_cores(machine, PIM_HOST, 1, stall_for_20_ms, NULL);
    const pim_host_report report = report_of(machine);
    const double model_ns = pim_model_ns(machine);
    close_machine(machine);
    assert_near(model_ns, 10000, 0);
    return report;
}

static void a_stall_costs_no_model_time(void **clock)
{
    pim_host_report report = stall(clock, "dilation=auto");
    assert_true(report.faithful && report.dilation > 1500);

    /* A fixed dilation also promises real time, and that was not kept. */
    report = stall(clock, "dilation=1000 native.slack_us=1e7");
    assert_true(report.max_late_ns > 15e6 && !report.faithful && report.lost_share > 0.5);

    /* Past the slack it does not hurry to catch up, so the other nine steps take their time too. */
    assert_true(stall(clock, "dilation=1000 native.slack_us=1").wall_s > 0.028);
}

static void wait_an_hour(unsigned index, void *service)
{
    pim_delay_ns(3600e9 + index);
    CHECK(!pim_service_call(service, &(pim_message){0}));
}

static void auto_skips_idle_time(void **clock)
{
    pim_machine *machine = open_machine(clock, "dilation=auto");
    run_cores(machine, PIM_HOST, 2, wait_an_hour, pim_service_new(machine, 0, echo, 0));
    assert_near(pim_model_ns(machine), 3600e9 + 90 + 2 * 30 + 90, 0);
    close_machine(machine);
}

static void spin_in_tiny_steps(unsigned index, void *arg)
{
    (void)index;
    (void)arg;
    for (int i = 0; i < 10000; i++)
        pim_compute(1);
}

static void overload_raises_auto_and_spoils_a_fixed_dilation(void **clock)
{
    pim_machine *machine = open_machine(clock, "dilation=auto");
    run_cores(machine, PIM_NDP, 60, spin_in_tiny_steps, NULL);
    assert_near(pim_model_ns(machine), 4000, 0);
    assert_true(report_of(machine).faithful && report_of(machine).dilation > 5);
    close_machine(machine);

    machine = open_machine(clock, "dilation=1");
    run_cores(machine, PIM_NDP, 60, spin_in_tiny_steps, NULL);
    assert_false(report_of(machine).faithful);
    close_machine(machine);
}

static void wait_300_ms(unsigned index, void *arg)
{
    (void)index;
    (void)arg;
    pim_delay_ns(3e8);
}

static void idle_workers_sleep(void **clock)
{
    pim_machine *machine = open_machine(clock, "dilation=1");
    assert_non_null(pim_service_new(machine, 0, echo, 0));
    run_cores(machine, PIM_HOST, 1, wait_300_ms, NULL);
    assert_true(report_of(machine).cpu_s < report_of(machine).wall_s / 4);
    close_machine(machine);
}

static void time_a_sleep(unsigned index, void *arg)
{
    (void)index;
    (void)arg;
    const double start_ns = pim_now_ns();
    pim_delay_ns(1e15);
    usleep(2000);
    CHECK(pim_now_ns() - start_ns > 1.9e6 && pim_now_ns() - start_ns < 1e12);
}

static void without_injection_time_is_wall_time(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=vault");
    run_cores(machine, PIM_HOST, 1, time_a_sleep, NULL);
    assert_true(pim_model_ns(machine) > 1.9e6);
    assert_near(report_of(machine).dilation, 1, 0);
    assert_false(report_of(machine).faithful);
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(nothing_happens_before_its_deadline, native),
        ON(a_stall_costs_no_model_time, native),
        ON(auto_skips_idle_time, native),
        ON(overload_raises_auto_and_spoils_a_fixed_dilation, native),
        ON(idle_workers_sleep, native),
        ON(without_injection_time_is_wall_time, free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
