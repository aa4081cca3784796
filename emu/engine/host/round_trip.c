#include "emu/engine/host/round_trip.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "emu/engine/compiler.h"
#include "emu/engine/host/thread.h"
#include "emu/engine/host/timer.h"

enum { BATCHES = 32, TRIPS = 32, PATIENCE = 4096, GIVE_UP_NS = 50000000 };

#define RALLY_OVER UINT64_MAX

struct rally {
    _Alignas(NO_SHARING) _Atomic uint64_t ball; /* Odd when the server has played. */
    _Alignas(NO_SHARING) const struct topology *topology;
    double best_ns;
};

/* @return The ball once it differs from @p played. Yields in case both ends share a CPU. */
static uint64_t await_return(struct rally *rally, uint64_t played)
{
    for (unsigned spins = 1;; spins++) {
        const uint64_t ball = atomic_load_explicit(&rally->ball, memory_order_relaxed);
        if (ball != played)
            return ball;
        if (spins % PATIENCE == 0)
            sched_yield();
        cpu_relax();
    }
}

static void *answer(void *arg)
{
    struct rally *rally = arg;
    topology_pin(rally->topology, &rally->topology->cpus[1]);
    for (uint64_t ball = 0; (ball = await_return(rally, ball)) != RALLY_OVER;)
        atomic_store_explicit(&rally->ball, ++ball, memory_order_relaxed);
    return NULL;
}

static void *serve(void *arg)
{
    struct rally *rally = arg;
    topology_pin(rally->topology, &rally->topology->cpus[0]);
    const uint64_t give_up_ns = clock_ns(CLOCK_MONOTONIC) + GIVE_UP_NS;
    uint64_t ball = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        const uint64_t start_ns = clock_ns(CLOCK_MONOTONIC);
        if (start_ns > give_up_ns)
            break;
        for (int trip = 0; trip < TRIPS; trip++) {
            atomic_store_explicit(&rally->ball, ++ball, memory_order_relaxed);
            ball = await_return(rally, ball);
        }
        const double trip_ns = (double)(clock_ns(CLOCK_MONOTONIC) - start_ns) / TRIPS;
        rally->best_ns = batch ? fmin(rally->best_ns, trip_ns) : trip_ns;
    }
    return NULL;
}

double round_trip_measure_ns(const struct topology *topology)
{
    struct rally rally = {.topology = topology};
    pthread_t answerer, server;
    if (topology->cpu_count < 2 || topology->synthetic || thread_start(&answerer, answer, &rally))
        return 0;
    if (!thread_start(&server, serve, &rally))
        pthread_join(server, NULL);
    atomic_store_explicit(&rally.ball, RALLY_OVER, memory_order_relaxed);
    pthread_join(answerer, NULL);
    return rally.best_ns;
}
