/* The placement plan for described hosts, and the pinning of a real run. */
#include "tests/support/support.h"

#include <sched.h>
#include <stdlib.h>

enum { MOST_CPUS = 256, MOST_NODES = 8 };

struct census {
    unsigned cores[MOST_CPUS], devices[MOST_CPUS];
    bool nodes[MOST_NODES];
    unsigned agents;
};

static void count_place(const pim_placement *place, void *arg)
{
    struct census *census = arg;
    assert_in_range(place->cpu, 0, MOST_CPUS - 1);
    (place->device ? census->devices : census->cores)[place->cpu]++;
    census->nodes[place->node] = true;
}

static struct census plan(const char *host, unsigned cpus, const char *settings)
{
    struct census census = {0};
    pim_host_info info;
    setenv("HWLOC_SYNTHETIC", host, 1);
    pim_machine *machine = pim_open(settings);
    assert_int_equal(pim_host(machine, &info), 0);
    assert_int_equal(info.cpus, cpus); /* hwloc falls back to the real host on a bad description. */
    census.agents = (unsigned)pim_plan(machine, count_place, &census);
    pim_close(machine);
    unsetenv("HWLOC_SYNTHETIC");
    return census;
}

static void each_agent_has_its_own_cpu_on_a_large_host(void **state)
{
    (void)state;
    const struct {
        const char *settings;
        unsigned agents;
    } machines[] = {{"preset=ndp", 60 + 3 * 4}, {"preset=vault", 64 + 32 + 4}};
    for (size_t i = 0; i < 2; i++) {
        const struct census census = plan("node:4 core:32 pu:1", 128, machines[i].settings);
        unsigned used = 0;
        for (unsigned cpu = 0; cpu < MOST_CPUS; cpu++)
            used += census.cores[cpu] + census.devices[cpu] > 0;
        assert_int_equal(census.agents, machines[i].agents);
        assert_int_equal(used, census.agents);
    }
}

static void whole_cores_go_before_their_siblings(void **state)
{
    (void)state;
    const struct census census = plan("node:2 core:64 pu:2", 256, "preset=ndp");
    for (unsigned cpu = 1; cpu < MOST_CPUS; cpu += 2)
        assert_int_equal(census.cores[cpu] + census.devices[cpu], 0);
}

static void a_small_machine_stays_on_one_node(void **state)
{
    (void)state;
    const struct census census = plan("node:4 core:32 pu:1", 128, "preset=ndp units=1");
    assert_true(census.nodes[0] && !census.nodes[1] && !census.nodes[2] && !census.nodes[3]);
}

static void sharing_keeps_devices_apart_and_loads_even(void **state)
{
    (void)state;
    const struct census census =
        plan("node:1 core:8 pu:1", 8, "preset=ndp native.placement=dedicated");
    for (unsigned cpu = 0; cpu < 8; cpu++)
        assert_true((census.cores[cpu] == 15 && !census.devices[cpu]) ||
                    (census.devices[cpu] == 3 && !census.cores[cpu]));
    const struct census alone = plan("node:1 core:8 pu:1", 8, "preset=ndp native.workers=1");
    assert_int_equal(alone.cores[0] + alone.devices[0], alone.agents);
}

static void check_beside_its_unit(const pim_placement *place, void *cpu_of_unit)
{
    const unsigned unit = place->device ? place->index : place->index / 15;
    unsigned *cpu = (unsigned *)cpu_of_unit + unit;
    if (place->device || place->index % 15)
        assert_int_equal(place->cpu, *cpu);
    *cpu = place->cpu;
}

static void when_cpus_run_out_close_agents_stay_together(void **state)
{
    (void)state;
    struct census census = plan("pu:2", 2, "preset=ndp");
    assert_true(census.cores[0] == 30 && census.cores[1] == 30 && census.devices[0] == 6);
    census = plan("pu:128", 128, "preset=ndp native.placement=balanced");
    assert_true(census.cores[3] == 15 && census.devices[3] == 3 && !census.cores[4]);
    census = plan("pu:8", 8, "preset=mesh");
    assert_int_equal(census.cores[0] + census.devices[0], census.agents);

    /* Vaults are close to nothing. A few keep a CPU each, beside the other three devices. */
    census = plan("pu:16", 16, "preset=vault vaults=3 host.cores=60");
    for (unsigned cpu = 0; cpu < 16; cpu++)
        assert_true(cpu < 10 ? census.cores[cpu] == 6 && !census.devices[cpu]
                             : !census.cores[cpu] && census.devices[cpu]);

    unsigned cpu_of_unit[8];
    setenv("HWLOC_SYNTHETIC", "pu:3", 1);
    pim_machine *machine = pim_open("preset=ndp units=8");
    assert_int_equal(pim_plan(machine, check_beside_its_unit, cpu_of_unit), 8 * 18);
    pim_close(machine);
    unsetenv("HWLOC_SYNTHETIC");
}

static void check_pinned(unsigned index, void *allowed)
{
    cpu_set_t mask, common;
    (void)index;
    CHECK(!sched_getaffinity(0, sizeof mask, &mask));
    CPU_AND(&common, &mask, (cpu_set_t *)allowed);
    CHECK(CPU_COUNT(&mask) == 1 && CPU_COUNT(&common) == 1);
}

static void workers_are_pinned_inside_the_mask(void **clock)
{
    cpu_set_t all, last;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (CPU_ISSET(cpu, &all)) {
            CPU_ZERO(&last);
            CPU_SET(cpu, &last);
        }
    }
    cpu_set_t *masks[] = {&last, &all};
    for (size_t i = 0; i < 2; i++) {
        assert_int_equal(sched_setaffinity(0, sizeof all, masks[i]), 0);
        pim_machine *machine =
            open_machine(clock, "preset=ndp native.pin=all native.placement=dedicated");
        run_cores(machine, PIM_NDP, 4, check_pinned, masks[i]);
        assert_true(report_of(machine).pinned);
        assert_int_equal(report_of(machine).workers,
                         CPU_COUNT(masks[i]) < 4 ? CPU_COUNT(masks[i]) : 4);
        close_machine(machine);
    }
}

static void note_cpu(pim_vault *vault, void *state, const pim_message *message)
{
    cpu_set_t mask;
    (void)state;
    CHECK(!sched_getaffinity(0, sizeof mask, &mask) && CPU_COUNT(&mask) == 1);
    pim_vault_reply(vault, message->reply_to, &(pim_message){.word = {(uint64_t)sched_getcpu()}});
}

/* Moves its worker to the vault's CPU, as the kernel might. */
static void stray(unsigned index, void *service)
{
    pim_message message = {.op = 0};
    cpu_set_t all, vaults;
    (void)index;
    CHECK(!pim_service_call(service, &message) && !sched_getaffinity(0, sizeof all, &all));
    CPU_ZERO(&vaults);
    CPU_SET(message.word[0], &vaults);
    CHECK(!sched_setaffinity(0, sizeof vaults, &vaults));
    for (int i = 0; i < 1000; i++)
        pim_compute(1);
    CHECK(!sched_getaffinity(0, sizeof vaults, &vaults) && CPU_EQUAL(&vaults, &all));
}

static void a_cores_worker_finds_its_way_back(void **clock)
{
    cpu_set_t all;
    assert_int_equal(sched_getaffinity(0, sizeof all, &all), 0);
    if (CPU_COUNT(&all) < 2)
        return;
    pim_machine *machine = open_machine(clock, "preset=vault");
    run_cores(machine, PIM_HOST, 1, stray, pim_service_new(machine, 0, note_cpu, 0));
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_agent_has_its_own_cpu_on_a_large_host),
        cmocka_unit_test(whole_cores_go_before_their_siblings),
        cmocka_unit_test(a_small_machine_stays_on_one_node),
        cmocka_unit_test(sharing_keeps_devices_apart_and_loads_even),
        cmocka_unit_test(when_cpus_run_out_close_agents_stay_together),
        ON(workers_are_pinned_inside_the_mask, native),
        ON(a_cores_worker_finds_its_way_back, free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
