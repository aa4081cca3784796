// The workloads of "pimrt bench engine" in SystemC. Prints operations per CPU-second.
#define SC_INCLUDE_DYNAMIC_PROCESSES
#include <systemc>

#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <string>

#include "bench/engine/shapes.h"

using namespace sc_core;

static void step(unsigned core, uint64_t ops)
{
    // Made once: building an sc_time costs a rounding that the steps should not pay for.
    const uint64_t ticks_per_ns = sc_time(1, SC_NS).value();
    uint64_t random = pim_random_stream(1, core);
    for (; ops; ops--)
        wait(sc_time::from_value(next_step_ns(&random) * ticks_per_ns));
}

static void contend(sc_mutex *lock, uint64_t ops)
{
    const sc_time think(THINK_NS, SC_NS), hold(HOLD_NS, SC_NS);
    for (; ops; ops--) {
        wait(think);
        lock->lock();
        wait(hold);
        lock->unlock();
    }
}

int sc_main(int argc, char *argv[])
{
    if (argc != 3)
        return 2;
    const bool locking = std::string(argv[1]) == "lock";
    const uint64_t ops = std::strtoull(argv[2], nullptr, 10);
    sc_mutex lock;
    for (unsigned core = 0; core < CORES; core++)
        sc_spawn([=, &lock] { locking ? contend(&lock, ops) : step(core, ops); });

    const std::clock_t start = std::clock();
    sc_start();
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    std::printf("%.0f\n", static_cast<double>(CORES * ops) / seconds);
    return 0;
}

int main(int argc, char *argv[])
{
    setenv("SC_COPYRIGHT_MESSAGE", "DISABLE", 1);
    return sc_elab_and_sim(argc, argv);
}
