#include "emu/engine/host/placement.h"

#include <stdlib.h>

static uint32_t least(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static int by_place(const void *left, const void *right)
{
    const struct seat *a = left;
    const struct seat *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* The CPU that follows @p previous in the host's own order, among the best @p used. */
static uint32_t next_neighbour(const struct topology *topology, uint32_t used,
                               const struct cpu *previous)
{
    uint32_t best = used;
    for (uint32_t i = 0; i < used; i++) {
        const uint32_t order = topology->cpus[i].order;
        if ((!previous || order > previous->order) &&
            (best == used || order < topology->cpus[best].order))
            best = i;
    }
    return best;
}

void placement_plan(const struct topology *topology, uint32_t cpus, bool keep_half,
                    struct seat *seats, uint32_t count)
{
    uint32_t agents[ROLE_COUNT] = {0};
    for (uint32_t i = 0; i < count; i++) {
        agents[seats[i].role]++;
        seats[i].cpu = 0;
    }
    if (cpus < 2)
        return;

    /* A device serves many cores, so devices may claim half of the CPUs however few they are. */
    const uint32_t cores_claim = keep_half ? cpus : agents[ROLE_CORE];
    uint32_t share[ROLE_COUNT];
    share[ROLE_DEVICE] = least(agents[ROLE_DEVICE], cpus - least(cores_claim, cpus - cpus / 2));
    share[ROLE_CORE] = least(agents[ROLE_CORE], cpus - share[ROLE_DEVICE]);

    /* Deal each role's seats out in even blocks, and open the next CPU for each new block. */
    qsort(seats, count, sizeof *seats, by_place);
    const struct cpu *previous = NULL;
    uint64_t dealt[ROLE_COUNT] = {0};
    uint32_t opened[ROLE_COUNT] = {0};
    uint32_t current[ROLE_COUNT] = {0};
    for (uint32_t i = 0; i < count; i++) {
        const enum agent_role role = seats[i].role;
        if (dealt[role]++ * share[role] >= (uint64_t)opened[role] * agents[role]) {
            opened[role]++;
            current[role] =
                next_neighbour(topology, share[ROLE_CORE] + share[ROLE_DEVICE], previous);
            previous = &topology->cpus[current[role]];
        }
        seats[i].cpu = current[role];
    }
}
