/* Native model time is right however many workers there are, and whatever the host does to them. */
#include "tests/support/support.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "runtime/machine.h"
#include "tests/support/everything.h"

enum { ROUND_TRIP_NS = 90 + 30 + 90, CALLS = 5 };

/* hwloc reads this at a machine's first run. */
static void describe_host(unsigned cpus)
{
    char host[16];
    (void)snprintf(host, sizeof host, "pu:%u", cpus);
    setenv("HWLOC_SYNTHETIC", host, 1);
}

static int forget_host(void **state)
{
    (void)state;
    return unsetenv("HWLOC_SYNTHETIC");
}

static void echo(pim_vault *vault, void *state, const pim_message *request)
{
    (void)state;
    pim_vault_charge(vault, request->op);
    pim_vault_reply(vault, request->reply_to, request);
}

struct scene {
    pim_machine *machine;
    pim_service *service;
    unsigned work_us;
    _Atomic bool done, joined;
    _Atomic unsigned calls;
    double took_ns;
};

static struct scene scene_on(pim_machine *machine, unsigned work_us)
{
    return (struct scene){machine, pim_service_new(machine, 0, echo, 0), work_us};
}

/* The others' requests take the vault no time, so core 0's time has a closed form. */
static void work_beside_eager_cores(unsigned index, void *arg)
{
    struct scene *scene = arg;
    const double start_ns = pim_now_ns();
    for (int i = 0; index ? !scene->done && i < 2000 : i < CALLS; i++) {
        if (!index)
            usleep(scene->work_us);
        CHECK(!pim_service_call(scene->service, &(pim_message){.op = !index}));
    }
    if (!index) {
        scene->took_ns = pim_now_ns() - start_ns;
        scene->done = true;
    }
}

static void uncharged_work_takes_no_model_time(void **clock)
{
    static const unsigned hosts[] = {1, 2, 8, 64};
    static const char *const settings[] = {"", "native.placement=dedicated", "dilation=50"};
    for (size_t i = 0; i < COUNT_OF(hosts) * COUNT_OF(settings); i++) {
        const unsigned cpus = hosts[i / COUNT_OF(settings)];
        describe_host(cpus);
        struct scene scene = scene_on(
            open_machine(clock, "native.patience_ms=60000 %s", settings[i % COUNT_OF(settings)]),
            i % 2 ? 10000 : 1);
        run_cores(scene.machine, PIM_HOST, cpus > 2 ? cpus - 1 : 4, work_beside_eager_cores,
                  &scene);
        const pim_host_report report = report_of(scene.machine);
        assert_int_equal(report.workers, cpus);
        assert_near(scene.took_ns, CALLS * ROUND_TRIP_NS, 0);
        assert_near(report.overtaken_share, 0, 0);
        assert_true(report.faithful || report.dilation == 50);
        close_machine(scene.machine);
    }
}

static uint64_t too_far_ps(const void *machine, struct site a, struct site b)
{
    (void)machine, (void)a, (void)b;
    return 50000000;
}

static void a_false_lookahead_is_caught(void **clock)
{
    describe_host(3);
    struct scene scene = scene_on(open_machine(clock, "%s", ""), 20000);
    scene.machine->engine->distances.least_ps = too_far_ps;
    run_cores(scene.machine, PIM_HOST, 2, work_beside_eager_cores, &scene);
    const pim_host_report report = report_of(scene.machine);
    assert_true(scene.took_ns > 2 * CALLS * ROUND_TRIP_NS);
    assert_false(report.faithful);
    /* The share is the core's own, though its few requests are nothing among the other's. */
    assert_near(report.overtaken_share, 1 - CALLS * ROUND_TRIP_NS / scene.took_ns, 0.05);
    close_machine(scene.machine);
}

static void no_device_is_ever_overtaken(void **clock)
{
    static const char *const machines[] = {
        "",
        "sync.scheme=ideal order.model=rc",
        "sync.scheme=mesi jitter_ns=20",
        "sync.scheme=central order.model=pc",
        "net.topology=mesh sync.scheme=flat",
        "sync.table_entries=1 sync.overflow=distributed bulk.model=scope-relaxed",
        "latency.message_ns=0 latency.cpu_ns=3 link.latency_ns=0 host.ghz=3.3 bulk.link_ns=70"};
    static const unsigned hosts[] = {2, 5, 64};
    for (size_t i = 0; i < COUNT_OF(machines) * COUNT_OF(hosts); i++) {
        describe_host(hosts[i % COUNT_OF(hosts)]);
        pim_machine *machine =
            open_machine(clock, EVERYTHING_SETTINGS "native.patience_ms=60000 %s",
                         machines[i / COUNT_OF(hosts)]);
        struct everything *it = everything_new(machine);
        assert_non_null(it);
        /* The first run makes the devices that a core's first call makes, which nobody foresees. */
        assert_int_equal(everything_run(it, 1), ALL_RIGHT);
        const double first_share = report_of(machine).overtaken_share;
        assert_int_equal(everything_run(it, scaled(4)), ALL_RIGHT);
        const double share = report_of(machine).overtaken_share;
        if (share > first_share || share > 0.01)
            fail_msg("%g overtaken on %u CPUs with %s", share, hosts[i % COUNT_OF(hosts)],
                     machines[i / COUNT_OF(hosts)]);
        everything_free(it);
        close_machine(machine);
    }
}

static void spin_for_a_later_core(unsigned index, void *arg)
{
    struct scene *scene = arg;
    if (index) {
        pim_delay_ns(5000);
        scene->done = true;
    }
    while (!scene->done)
        usleep(100);
}

static void a_wait_that_pimrt_cannot_see_ends_and_is_reported(void **clock)
{
    describe_host(2);
    struct scene scene = {open_machine(clock, "native.patience_ms=20")};
    run_cores(scene.machine, PIM_HOST, 2, spin_for_a_later_core, &scene);
    assert_true(!report_of(scene.machine).faithful && report_of(scene.machine).lost_share > 0.5);
    close_machine(scene.machine);
}

static void set_done(pim_vault *vault, void *scene, const pim_message *message)
{
    (void)vault, (void)message;
    (*(struct scene **)scene)->done = true;
}

static void post_and_spin(unsigned index, void *arg)
{
    struct scene *scene = arg;
    (void)index;
    for (int round = 0; round < 3; round++) {
        usleep(30000); /* The vault's worker parks. */
        CHECK(!pim_service_post(scene->service, &(pim_message){.op = 0}));
        while (!atomic_exchange(&scene->done, false))
            usleep(100);
    }
}

static void a_post_arrives_though_its_core_never_calls_again(void **clock)
{
    describe_host(2);
    struct scene scene = {open_machine(clock, "native.patience_ms=20")};
    scene.service = pim_service_new(scene.machine, 0, set_done, sizeof(struct scene *));
    *(struct scene **)pim_service_state(scene.service) = &scene;
    run_cores(scene.machine, PIM_HOST, 1, post_and_spin, &scene);
    close_machine(scene.machine);
}

/* The two poll at different instants, so virtual time has no tie to break. */
static void take_turns(unsigned index, void *arg)
{
    struct scene *scene = arg;
    pim_delay_ns(index);
    for (unsigned turn = index; turn < 400; turn += 2) {
        while (scene->calls != turn)
            pim_delay_ns(3);
        pim_delay_ns(6);
        scene->calls++;
    }
}

static void with_no_skew_plain_memory_keeps_virtual_time(void **clock)
{
    describe_host(2);
    struct scene exact = {open_machine((void *[]){virtual_clock}, "%s", "")};
    struct scene native = {open_machine(clock, "native.skew_ns=0")};
    run_cores(exact.machine, PIM_HOST, 2, take_turns, &exact);
    run_cores(native.machine, PIM_HOST, 2, take_turns, &native);
    assert_int_equal(report_of(native.machine).workers, 2);
    assert_near(pim_model_ns(native.machine), pim_model_ns(exact.machine), 0);
    close_machine(exact.machine);
    close_machine(native.machine);
}

static void *block_while_attached(void *arg)
{
    struct scene *scene = arg;
    CHECK(!pim_attach(scene->machine, PIM_HOST));
    scene->calls++;
    while (!scene->done)
        usleep(1000);
    /* It comes back to the present, and waits behind nobody. */
    const double now_ns = pim_now_ns();
    CHECK(now_ns > scene->took_ns / 2);
    CHECK(!pim_service_call(scene->service, &(pim_message){.op = 1}));
    pim_detach();
    return NULL;
}

static void call_for_long(unsigned index, void *arg)
{
    struct scene *scene = arg;
    const double start_ns = pim_now_ns();
    (void)index;
    usleep(5000); /* The blocked threads become dormant. */
    for (int i = 0; i < 4000; i++)
        CHECK(!pim_service_call(scene->service, &(pim_message){.op = 1}));
    scene->took_ns = pim_now_ns() - start_ns;
}

static void blocked_threads_do_not_stall_the_machine(void **clock)
{
    pthread_t threads[6];
    struct scene scene = scene_on(open_machine(clock, "%s", ""), 0);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, block_while_attached, &scene), 0);
    while (scene.calls < COUNT_OF(threads))
        usleep(100);
    run_cores(scene.machine, PIM_HOST, 1, call_for_long, &scene);
    scene.done = true;
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        pthread_join(threads[i], NULL);
    assert_near(scene.took_ns, 4000 * ROUND_TRIP_NS, 1e-3);
    close_machine(scene.machine);
}

static void a_threads_own_time_passes_at_the_dilation(void **clock)
{
    pim_machine *machine = open_machine(clock, "dilation=100");
    assert_int_equal(pim_attach(machine, PIM_HOST), 0);
    const uint64_t start_wall_ns = clock_ns(CLOCK_MONOTONIC);
    const double start_ns = pim_now_ns();
    usleep(20000);
    const double took_ns = pim_now_ns() - start_ns;
    assert_true(took_ns >= 0.99 * 20e6 / 100);
    assert_true(took_ns <= 1.01 * (double)(clock_ns(CLOCK_MONOTONIC) - start_wall_ns) / 100);
    close_machine(machine);
}

int main(int argc, char **argv)
{
    struct CMUnitTest tests[] = {
        ON(uncharged_work_takes_no_model_time, native),
        ON(a_false_lookahead_is_caught, native),
        ON(no_device_is_ever_overtaken, native),
        ON(a_wait_that_pimrt_cannot_see_ends_and_is_reported, native),
        ON(a_post_arrives_though_its_core_never_calls_again, native),
        ON(with_no_skew_plain_memory_keeps_virtual_time, native),
        ON(blocked_threads_do_not_stall_the_machine, native),
        ON(a_threads_own_time_passes_at_the_dilation, native),
    };
    for (size_t i = 0; i < COUNT_OF(tests); i++)
        tests[i].teardown_func = forget_host;
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
