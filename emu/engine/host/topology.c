#include "emu/engine/host/topology.h"

#include <errno.h>
#include <hwloc.h>
#include <limits.h>
#include <numaif.h>
#include <sched.h>
#include <stdlib.h>

#include "emu/engine/host/loaded.h"
#include "emu/engine/host/quota.h"

enum { MAX_NODES = 1024, MASK_WORD_BITS = sizeof(unsigned long) * CHAR_BIT };

static int best_first(const void *left, const void *right)
{
    const struct cpu *a = left;
    const struct cpu *b = right;
    if (a->sibling != b->sibling)
        return a->sibling < b->sibling ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void list_cpus(struct topology *topology, hwloc_const_cpuset_t allowed)
{
    hwloc_obj_t previous_core = NULL;
    hwloc_obj_t unit = NULL;
    struct cpu previous = {0};
    while ((unit = hwloc_get_next_obj_by_type(topology->hwloc, HWLOC_OBJ_PU, unit))) {
        if (!hwloc_bitmap_isset(allowed, unit->os_index))
            continue;
        hwloc_obj_t core = hwloc_get_ancestor_obj_by_type(topology->hwloc, HWLOC_OBJ_CORE, unit);
        const int node = hwloc_bitmap_first(unit->nodeset);
        const struct cpu cpu = {
            .os_index = unit->os_index,
            .node = node < 0 ? 0 : (uint32_t)node,
            .sibling = core && core == previous_core ? previous.sibling + 1 : 0,
            .order = topology->cpu_count,
        };
        topology->core_count += cpu.sibling == 0;
        topology->node_count += cpu.order == 0 || cpu.node != previous.node;
        topology->cpus[topology->cpu_count++] = cpu;
        previous = cpu;
        previous_core = core;
    }
    qsort(topology->cpus, topology->cpu_count, sizeof *topology->cpus, best_first);
}

/*
 * With OMP_PROC_BIND, an OpenMP runtime binds the first thread before main() starts, and so hides
 * the mask that the process was given. Its list of places still has that.
 */
static void add_openmp_places(hwloc_cpuset_t allowed)
{
    static const char *const runtimes[] = {"libgomp", "libomp", "libiomp", NULL};
    if (!getenv("OMP_PROC_BIND") && !getenv("OMP_PLACES") && !getenv("GOMP_CPU_AFFINITY"))
        return;
    int (*const places)(void) = (int (*)(void))loaded_function(runtimes, "omp_get_num_places");
    int (*const size_of)(int) = (int (*)(int))loaded_function(runtimes, "omp_get_place_num_procs");
    void (*const list)(int, int *) =
        (void (*)(int, int *))loaded_function(runtimes, "omp_get_place_proc_ids");
    for (int place = places && size_of && list ? places() : 0; place--;) {
        int *cpus = calloc((size_t)size_of(place) + 1, sizeof *cpus);
        if (!cpus)
            return;
        list(place, cpus);
        for (int i = 0; i < size_of(place); i++)
            hwloc_bitmap_set(allowed, (unsigned)cpus[i]);
        free(cpus);
    }
}

/* hwloc's own allowed set knows of cgroups but not of taskset, so the binding narrows it. */
static bool find_cpus(struct topology *topology)
{
    hwloc_const_cpuset_t permitted = hwloc_topology_get_allowed_cpuset(topology->hwloc);
    hwloc_cpuset_t allowed = topology->allowed = hwloc_bitmap_alloc();
    topology->cpus = calloc((size_t)hwloc_bitmap_weight(permitted) + 1, sizeof *topology->cpus);
    if (allowed && topology->cpus) {
        if (hwloc_get_cpubind(topology->hwloc, allowed, HWLOC_CPUBIND_PROCESS) &&
            hwloc_get_cpubind(topology->hwloc, allowed, HWLOC_CPUBIND_THREAD))
            hwloc_bitmap_fill(allowed);
        add_openmp_places(allowed);
        if (hwloc_bitmap_and(allowed, allowed, permitted) == 0)
            list_cpus(topology, allowed);
    }
    return topology->cpu_count > 0;
}

bool topology_load(struct topology *topology)
{
    *topology = (struct topology){0};
    if (hwloc_topology_init(&topology->hwloc))
        return false;
    /* Otherwise discovery moves the caller over every CPU, inside its mask or not. */
    hwloc_topology_set_flags(topology->hwloc, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
    if (hwloc_topology_load(topology->hwloc) || !find_cpus(topology)) {
        const int cause = errno;
        topology_free(topology);
        errno = cause;
        return false;
    }

    cpu_set_t mask;
    topology->synthetic = !hwloc_topology_is_thissystem(topology->hwloc);
    topology->real_cpu_count = topology->synthetic && !sched_getaffinity(0, sizeof mask, &mask)
                                   ? (uint32_t)CPU_COUNT(&mask)
                                   : topology->cpu_count;
    const uint32_t quota = quota_cpus("");
    if (quota < topology->real_cpu_count)
        topology->real_cpu_count = quota;
    int policy = MPOL_DEFAULT;
    topology->user_policy = !get_mempolicy(&policy, NULL, 0, NULL, 0) && policy != MPOL_DEFAULT;
    return true;
}

void topology_free(struct topology *topology)
{
    if (topology->hwloc)
        hwloc_topology_destroy(topology->hwloc);
    hwloc_bitmap_free(topology->allowed);
    free(topology->cpus);
    *topology = (struct topology){0};
}

bool topology_pin(const struct topology *topology, const struct cpu *cpu)
{
    const struct hwloc_obj *unit = hwloc_get_pu_obj_by_os_index(topology->hwloc, cpu->os_index);
    return !topology->synthetic &&
           !hwloc_set_cpubind(topology->hwloc, unit->cpuset, HWLOC_CPUBIND_THREAD);
}

bool topology_unpin(const struct topology *topology)
{
    return !topology->synthetic &&
           !hwloc_set_cpubind(topology->hwloc, topology->allowed, HWLOC_CPUBIND_THREAD);
}

bool topology_bind(const struct topology *topology, const struct cpu *cpu, void *memory,
                   size_t bytes)
{
    if (topology->synthetic || topology->user_policy || cpu->node >= MAX_NODES)
        return false;
    unsigned long nodes[MAX_NODES / MASK_WORD_BITS] = {0};
    nodes[cpu->node / MASK_WORD_BITS] = 1UL << cpu->node % MASK_WORD_BITS;
    /* Preferred, so that a full node spills over. Containers often refuse the call with EPERM. */
    return !mbind(memory, bytes, MPOL_PREFERRED, nodes, MAX_NODES + 1,
                  topology->node_count > 1 ? MPOL_MF_MOVE : 0);
}
