/* Sharing the host with other machines, bound threads and quotas. tests/install.sh tries OpenMP. */
#include "tests/support/support.h"

#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/engine/host/cpu_pool.h"
#include "emu/engine/host/quota.h"

/* Whether two CPUs can be claimed now; other tests and users may have them. */
static bool two_cpus_are_free(void)
{
    struct topology topology;
    struct cpu_pool pool;
    assert_true(topology_load(&topology) && cpu_pool_init(&pool, &topology));
    const struct cpu *cpus[] = {cpu_pool_take_free(&pool), cpu_pool_take_free(&pool)};
    const bool are_free =
        cpus[1] && cpu_pool_use(&pool, cpus[1])->claimed && topology.real_cpu_count > 1;
    for (size_t i = 0; i < 2; i++)
        if (cpus[i])
            cpu_pool_give(&pool, cpus[i]);
    cpu_pool_free(&pool);
    topology_free(&topology);
    return are_free;
}

static void tell_cpu(pim_vault *vault, void *state, const pim_message *request)
{
    (void)state;
    pim_vault_reply(vault, request->reply_to, &(pim_message){.word = {(uint64_t)sched_getcpu()}});
}

struct user {
    pim_machine *machine;
    pim_service *service;
    int bound_to; /* Or -1. */
    int vaults_cpu;
};

static struct user user_of(pim_machine *machine)
{
    return (struct user){machine, pim_service_new(machine, 0, tell_cpu, 0), -1};
}

static int ask_cpu(pim_service *service)
{
    pim_message message = {.op = 0};
    for (int i = 0; i < 2; i++) /* A worker may answer once before it hears that it is to move. */
        CHECK(!pim_service_call(service, &message));
    return (int)message.word[0];
}

static void *visit(void *arg)
{
    struct user *user = arg;
    if (user->bound_to >= 0) {
        cpu_set_t mask;
        CPU_ZERO(&mask);
        CPU_SET((size_t)user->bound_to, &mask);
        CHECK(!sched_setaffinity(0, sizeof mask, &mask));
    }
    CHECK(!pim_attach(user->machine, PIM_HOST));
    user->vaults_cpu = ask_cpu(user->service);
    pim_detach();
    return NULL;
}

static int cpu_seen_by_a_thread(struct user user)
{
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, visit, &user), 0);
    pthread_join(thread, NULL);
    return user.vaults_cpu;
}

/* A claim belongs to an open file, so two machines keep apart just as two processes do. */
static void two_machines_take_different_cpus(void **clock)
{
    if (!two_cpus_are_free())
        skip();
    const struct user first = user_of(open_machine(clock, "%s", ""));
    const struct user second = user_of(open_machine(clock, "%s", ""));
    assert_int_equal(pim_attach(first.machine, PIM_HOST), 0);
    const int cpu = ask_cpu(first.service);
    assert_int_not_equal(cpu_seen_by_a_thread(second), cpu);
    pim_detach();
    assert_int_equal(cpu_seen_by_a_thread(second), cpu);
    close_machine(first.machine);
    close_machine(second.machine);
}

static void a_worker_avoids_a_bound_thread(void **clock)
{
    if (!two_cpus_are_free())
        skip();
    struct user user = user_of(open_machine(clock, "%s", ""));
    user.bound_to = cpu_seen_by_a_thread(user);
    assert_int_not_equal(cpu_seen_by_a_thread(user), user.bound_to);

    /* Now the worker is there first, and moves. */
    assert_int_equal(pim_attach(user.machine, PIM_HOST), 0);
    assert_int_equal(ask_cpu(user.service), user.bound_to);
    assert_int_not_equal(cpu_seen_by_a_thread(user), user.bound_to);
    close_machine(user.machine);
}

enum { PATH_BYTES = 512 };

/* Makes the file, and its folders, under @p root; or with no @p text, removes them. */
static void put(const char *root, const char *name, const char *text)
{
    char path[PATH_BYTES];
    (void)snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); text && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, S_IRWXU);
        *slash = '/';
    }
    FILE *file = text ? fopen(path, "we") : NULL;
    assert_true(!text || (file && fputs(text, file) >= 0 && !fclose(file)));
    while (!text && strlen(path) > strlen(root) && !remove(path))
        *strrchr(path, '/') = '\0';
}

static void the_least_quota_counts(void **state)
{
    static const struct {
        const char *file, *text;
        uint32_t cpus; /* Once it is there too. */
    } steps[] = {
        {"proc/self/cgroup", "4:cpuset:/other\n3:cpu,cpuacct:/old\n0::/jobs/mine\n", UINT32_MAX},
        {"sys/fs/cgroup/jobs/mine/cpu.max", "max 100000\n", UINT32_MAX},
        {"sys/fs/cgroup/cpu.max", "800000 100000\n", 8},
        {"sys/fs/cgroup/jobs/cpu.max", "175000 50000\n", 3},
        {"sys/fs/cgroup/cpu/old/cpu.cfs_period_us", "100000\n", 3},
        {"sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "-1\n", 3},
        {"sys/fs/cgroup/cpu/old/cpu.cfs_quota_us", "50000\n", 1},
    };
    char root[PATH_BYTES / 2];
    (void)state;
    (void)snprintf(root, sizeof root, "%.200s.root", scratch_file("", 0));
    assert_int_equal(mkdir(root, S_IRWXU), 0);
    assert_int_equal(quota_cpus(root), UINT32_MAX);
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        put(root, steps[i].file, steps[i].text);
        assert_int_equal(quota_cpus(root), steps[i].cpus);
    }
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++)
        put(root, steps[i].file, NULL);
    assert_int_equal(rmdir(root), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(two_machines_take_different_cpus, native),
        ON(a_worker_avoids_a_bound_thread, native),
        cmocka_unit_test(the_least_quota_counts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
