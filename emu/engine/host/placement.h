/* Which CPU each agent gets. It only plans, so it works for a host that is merely described. */
#ifndef PIMRT_EMU_ENGINE_HOST_PLACEMENT_H
#define PIMRT_EMU_ENGINE_HOST_PLACEMENT_H

#include "emu/engine/host/topology.h"

enum agent_role { ROLE_CORE, ROLE_DEVICE, ROLE_COUNT };

struct seat {
    enum agent_role role;
    uint32_t place; /* Agents of one place talk most, and get neighbouring CPUs. */
    uint32_t index; /* The caller's own; it breaks ties. */
    uint32_t cpu;   /* The result: an index into the topology's list. */
};

/* How many CPUs to plan for, given the setting native.workers. */
static inline uint32_t placement_cpus(const struct topology *topology, uint32_t workers)
{
    return workers && workers < topology->cpu_count ? workers : topology->cpu_count;
}

/*
 * Gives each seat its own CPU among the best @p cpus while they last. After that seats share,
 * devices apart from cores if there are two CPUs. With @p keep_half, devices leave half of the CPUs
 * to cores that are not listed. It reorders @p seats.
 */
void placement_plan(const struct topology *topology, uint32_t cpus, bool keep_half,
                    struct seat *seats, uint32_t count);

#endif
