#include "bench/engine/peers.h"

#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define PEER_NAME "pimrt-systemc-peer"

/* SystemC allows one model in a process, so the peer is a program: beside ours, or installed. */
static bool find_peer(char path[PATH_MAX])
{
    const ssize_t length = readlink("/proc/self/exe", path, PATH_MAX - sizeof PEER_NAME);
    char *slash = length > 0 ? memrchr(path, '/', (size_t)length) : NULL;
    if (slash) {
        memcpy(slash + 1, PEER_NAME, sizeof PEER_NAME);
        if (!access(path, X_OK))
            return true;
    }
    (void)snprintf(path, PATH_MAX, "%s/" PEER_NAME, PKGLIBEXECDIR);
    return !access(path, X_OK);
}

double systemc_rate(const char *workload, uint64_t ops)
{
    char path[PATH_MAX], name[16], count[24], answer[64] = "";
    int ends[2];
    if (!find_peer(path) || pipe2(ends, O_CLOEXEC))
        return 0;
    (void)snprintf(name, sizeof name, "%s", workload);
    (void)snprintf(count, sizeof count, "%" PRIu64, ops);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child;
    const bool started =
        !posix_spawn(&child, path, &actions, NULL, (char *[]){path, name, count, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    int status = 1;
    if (started && waitpid(child, &status, 0) == child &&
        read(ends[0], answer, sizeof answer - 1) < 0)
        status = 1;
    close(ends[0]);
    return status ? 0 : strtod(answer, NULL);
}

struct rally {
    _Alignas(128) _Atomic uint64_t ball;
    _Alignas(128) uint64_t trips;
    double ns_per_trip;
};

static uint64_t await_change(struct rally *rally, uint64_t from)
{
    uint64_t ball;
    while ((ball = atomic_load_explicit(&rally->ball, memory_order_acquire)) == from) {
#ifdef __x86_64__
        __builtin_ia32_pause();
#endif
    }
    return ball;
}

static void *answer(void *arg)
{
    struct rally *rally = arg;
    for (uint64_t ball = 0; (ball = await_change(rally, ball)) != UINT64_MAX;)
        atomic_store_explicit(&rally->ball, ++ball, memory_order_release);
    return NULL;
}

static void *serve(void *arg)
{
    struct rally *rally = arg;
    struct timespec start, end;
    atomic_store_explicit(&rally->ball, 1, memory_order_release);
    uint64_t ball = await_change(rally, 1);
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (uint64_t left = rally->trips; left; left--) {
        atomic_store_explicit(&rally->ball, ++ball, memory_order_release);
        ball = await_change(rally, ball);
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    rally->ns_per_trip =
        ((double)(end.tv_sec - start.tv_sec) * 1e9 + (double)(end.tv_nsec - start.tv_nsec)) /
        (double)rally->trips;
    return NULL;
}

static bool start_on(int cpu, pthread_t *thread, void *(*body)(void *), void *arg)
{
    cpu_set_t mask;
    CPU_ZERO(&mask);
    CPU_SET((size_t)cpu, &mask);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    const bool started = !pthread_attr_setaffinity_np(&attributes, sizeof mask, &mask) &&
                         !pthread_create(thread, &attributes, body, arg);
    pthread_attr_destroy(&attributes);
    return started;
}

double ping_pong_ns(int cpu, int other_cpu, uint64_t trips)
{
    struct rally rally = {.trips = trips};
    pthread_t answerer, server;
    if (cpu == other_cpu || cpu < 0 || other_cpu < 0 ||
        !start_on(other_cpu, &answerer, answer, &rally))
        return 0;
    if (start_on(cpu, &server, serve, &rally))
        pthread_join(server, NULL);
    atomic_store_explicit(&rally.ball, UINT64_MAX, memory_order_release);
    pthread_join(answerer, NULL);
    return rally.ns_per_trip;
}
