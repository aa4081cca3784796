#include "apps/graph/placement.h"

#include <pimrt/random.h>
#include <stdlib.h>

#ifdef HAVE_METIS

#include <metis.h>

bool placement_has_metis(void)
{
    return true;
}

static const char *partition(const struct graph *graph, uint32_t units, uint64_t seed,
                             uint16_t *unit_of)
{
    const uint64_t arcs = 2 * graph->edges;
    if (arcs > IDX_MAX)
        return "the graph has too many edges for this build of METIS";
    idx_t *first = calloc(2 * (size_t)graph->vertices + 1 + arcs, sizeof *first);
    if (!first)
        return "out of memory";
    idx_t *parts = first + graph->vertices + 1;
    idx_t *neighbours = parts + graph->vertices;
    for (uint32_t vertex = 0; vertex <= graph->vertices; vertex++)
        first[vertex] = (idx_t)graph->first[vertex];
    for (uint64_t arc = 0; arc < arcs; arc++)
        neighbours[arc] = (idx_t)graph->neighbours[arc];

    idx_t vertices = (idx_t)graph->vertices, constraints = 1, count = (idx_t)units, cut,
          options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = (idx_t)(seed % INT32_MAX);
    const int status = METIS_PartGraphKway(&vertices, &constraints, first, neighbours, NULL, NULL,
                                           NULL, &count, NULL, NULL, options, &cut, parts);
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
        unit_of[vertex] = (uint16_t)parts[vertex];
    free(first);
    return status == METIS_OK ? NULL : "METIS could not partition the graph";
}

#else

bool placement_has_metis(void)
{
    return false;
}

#endif

const char *placement_assign(const struct graph *graph, enum placement placement, uint32_t units,
                             uint64_t seed, uint16_t *unit_of)
{
#ifdef HAVE_METIS
    /* It cannot make one part, and prints complaints about nearly empty ones. */
    if (placement == PLACE_BY_METIS && units > 1 && graph->vertices >= 4 * units && graph->edges)
        return partition(graph, units, seed, unit_of);
#endif
    uint64_t random = pim_random_stream(seed, 1);
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
        const uint32_t other =
            placement == PLACE_AT_RANDOM ? pim_random_below(&random, vertex + 1) : vertex;
        unit_of[vertex] = unit_of[other];
        unit_of[other] = (uint16_t)((uint64_t)vertex * units / graph->vertices);
    }
    return NULL;
}
