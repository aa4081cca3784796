/* Which NDP unit holds each vertex. */
#ifndef PIMRT_APPS_GRAPH_PLACEMENT_H
#define PIMRT_APPS_GRAPH_PLACEMENT_H

#include "apps/graph/graph.h"

enum placement { PLACE_BY_BLOCK, PLACE_AT_RANDOM, PLACE_BY_METIS };

bool placement_has_metis(void);

/*
 * Fills in each vertex's unit, with nearly as many vertices in each.
 * @return NULL, or what went wrong.
 */
const char *placement_assign(const struct graph *graph, enum placement placement, uint32_t units,
                             uint64_t seed, uint16_t *unit_of);

#endif
