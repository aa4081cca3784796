/* Where agents are in the modelled machine, and how soon one can be heard by another. */
#ifndef PIMRT_EMU_ENGINE_SITE_H
#define PIMRT_EMU_ENGINE_SITE_H

#include "emu/engine/agent.h"

/* The agents of one type in one place, which are all equally far from any other. */
struct site {
    const struct agent_type *type;
    uint16_t place;
};

#define OUT_OF_REACH_PS (UINT64_C(1) << 40)

/* The engine knows nothing of the network, so the runtime gives it this. */
struct distances {
    /*
     * The least latency of a message either way between an agent at @p a and another at @p b, as if
     * latency were injected; at most OUT_OF_REACH_PS.
     */
    uint64_t (*least_ps)(const void *machine, struct site a, struct site b);
    const void *machine;
};

static inline struct site site_of(const struct agent *agent)
{
    return (struct site){agent->type, agent->place};
}

static inline bool same_site(struct site a, struct site b)
{
    return a.type == b.type && a.place == b.place;
}

static inline uint64_t distance_ps(const struct distances *distances, struct site a, struct site b)
{
    return distances->least_ps(distances->machine, a, b);
}

#endif
