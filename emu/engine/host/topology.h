/* The host's CPUs and memory, through hwloc and libnuma. */
#ifndef PIMRT_EMU_ENGINE_HOST_TOPOLOGY_H
#define PIMRT_EMU_ENGINE_HOST_TOPOLOGY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct cpu {
    uint32_t os_index;
    uint32_t node;    /* The operating system's number for its NUMA node. */
    uint32_t sibling; /* 0 for the first allowed hardware thread of its core, and so on. */
    uint32_t order;   /* Neighbours in this order share the most. */
};

struct topology {
    struct hwloc_topology *hwloc;
    struct hwloc_bitmap_s *allowed; /* The affinity mask. */
    struct cpu *cpus; /* Those in the affinity mask, best first: whole cores before siblings. */
    uint32_t cpu_count;
    uint32_t core_count;
    uint32_t node_count;
    uint32_t
        real_cpu_count; /* How many threads can run at once: fewer if synthetic, or by quota. */
    bool synthetic;
    bool user_policy; /* The process has a memory policy, such as numactl's, which stands. */
};

/* @return false, with errno set, on failure. */
bool topology_load(struct topology *topology);
void topology_free(struct topology *topology);

/* How many CPUs to plan for, given the setting native.workers. */
static inline uint32_t topology_usable_cpus(const struct topology *topology, uint32_t workers)
{
    const uint32_t cpus = topology->synthetic ? topology->cpu_count : topology->real_cpu_count;
    return workers && workers < cpus ? workers : cpus;
}

/* Pins the calling thread. @return Whether that worked; the thread runs either way. */
bool topology_pin(const struct topology *topology, const struct cpu *cpu);

/* Gives the calling thread the whole affinity mask. @return Whether that worked. */
bool topology_unpin(const struct topology *topology);

/* Asks that the pages at @p memory be near @p cpu. @return Whether that worked. */
bool topology_bind(const struct topology *topology, const struct cpu *cpu, void *memory,
                   size_t bytes);

#endif
