/*
 * The CPUs that one machine's workers have, and those that are better left to others.
 *
 * Processes that use pimrt keep apart by holding an advisory lock on each CPU's folder in sysfs.
 * That needs no file of their own, and the kernel ends it however the process ends.
 */
#ifndef PIMRT_EMU_ENGINE_HOST_CPU_POOL_H
#define PIMRT_EMU_ENGINE_HOST_CPU_POOL_H

#include "emu/engine/host/topology.h"

struct cpu_pool {
    const struct topology *topology;
    struct cpu_use {
        bool taken;   /* By a worker of this machine. */
        bool claimed; /* Then, whether claim is the descriptor that has the lock. */
        int claim;
        uint32_t bound_threads; /* Attached threads that can run nowhere else, or nearly so. */
    } * uses;                   /* As the topology's list. */
};

/* @return false when the host is out of memory. */
bool cpu_pool_init(struct cpu_pool *pool, const struct topology *topology);
void cpu_pool_free(struct cpu_pool *pool);

static inline struct cpu_use *cpu_pool_use(const struct cpu_pool *pool, const struct cpu *cpu)
{
    return &pool->uses[cpu - pool->topology->cpus];
}

/* Takes the best CPU that has no worker of any process and no bound thread; NULL if none is left.
 */
const struct cpu *cpu_pool_take_free(struct cpu_pool *pool);

/* Likewise, or else the best that has no worker of this machine. There must be one. */
const struct cpu *cpu_pool_take(struct cpu_pool *pool);

void cpu_pool_give(struct cpu_pool *pool, const struct cpu *cpu);

/*
 * If the calling thread is bound to part of the mask, the CPU that it should be left, which is one
 * without a worker if it has any. Otherwise NULL.
 */
const struct cpu *cpu_pool_find_bound(const struct cpu_pool *pool);

/* Puts @p cpus in the order in which neighbours share the most. */
void cpus_sort(const struct cpu **cpus, uint32_t count);

#endif
