/* The machine's cores and units, and the places where agents sit. */
#ifndef PIMRT_EMU_NET_SHAPE_H
#define PIMRT_EMU_NET_SHAPE_H

#include "emu/engine/setting.h"

enum { MAX_UNITS = 1024, MAX_CORES_PER_SIDE = 16384 };

/* An agent's place is the number of its NDP unit, or one of these. */
enum { PLACE_HOST = MAX_UNITS, PLACE_VAULTS };

struct shape_config {
    uint32_t host_cores;
    uint32_t units;
    uint32_t unit_cores;
    double host_ghz;
    double unit_ghz;
};

extern const struct setting shape_settings[];

static inline uint32_t shape_ndp_cores(const struct shape_config *shape)
{
    return shape->units * shape->unit_cores;
}

#endif
