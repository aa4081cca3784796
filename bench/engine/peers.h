/* What the engine is measured against. Each gives 0 where it cannot run. */
#ifndef PIMRT_BENCH_ENGINE_PEERS_H
#define PIMRT_BENCH_ENGINE_PEERS_H

#include <stdint.h>

/* SystemC's operations per CPU-second on @p workload, "steps" or "lock", with @p ops a thread. */
double systemc_rate(const char *workload, uint64_t ops);

/* The time for one cache line to go from one CPU to another and back. */
double ping_pong_ns(int cpu, int other_cpu, uint64_t trips);

#endif
