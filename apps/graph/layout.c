#include "apps/graph/layout.h"

#include <stdlib.h>
#include <string.h>

/* Deals each unit's vertices to its cores in equal blocks. */
static bool choose_owners(struct layout *layout, const uint16_t *unit_of)
{
    const struct graph *graph = layout->graph;
    uint64_t(*tallies)[2] =
        calloc(layout->cores / layout->unit_cores, sizeof *tallies); /* In all; dealt. */
    if (!tallies)
        return false;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
        tallies[unit_of[vertex]][0]++;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
        uint64_t *tally = tallies[unit_of[vertex]];
        struct home *home = &layout->homes[vertex];
        home->core = unit_of[vertex] * layout->unit_cores +
                     (uint32_t)(tally[1]++ * layout->unit_cores / tally[0]);
        home->index = layout->shares[home->core].count++;
        for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++)
            layout->crossing_edges += unit_of[graph->neighbours[arc]] < unit_of[vertex];
    }
    free(tallies);
    return true;
}

static bool copy_edges(const struct layout *layout, const struct share *share, unsigned unit)
{
    const struct graph *graph = layout->graph;
    uint64_t arcs = 0;
    for (uint32_t i = 0; i < share->count; i++)
        arcs += share->vertices[i].degree;
    uint32_t *neighbours = pim_alloc(layout->machine, unit, arcs * sizeof *neighbours);
    double *weights =
        graph->weights ? pim_alloc(layout->machine, unit, arcs * sizeof *weights) : NULL;
    if (!neighbours || (graph->weights && !weights))
        return false;
    for (struct vertex *vertex = share->vertices; vertex < share->vertices + share->count;
         vertex++) {
        const uint64_t first = graph->first[vertex->number];
        vertex->neighbours =
            memcpy(neighbours, graph->neighbours + first, vertex->degree * sizeof *neighbours);
        neighbours += vertex->degree;
        if (weights) {
            vertex->weights =
                memcpy(weights, graph->weights + first, vertex->degree * sizeof *weights);
            weights += vertex->degree;
        }
    }
    return true;
}

static bool fill_units(struct layout *layout)
{
    pim_machine *machine = layout->machine;
    for (uint32_t core = 0; core < layout->cores; core++) {
        struct share *share = &layout->shares[core];
        const unsigned unit = core / layout->unit_cores;
        if (!(share->vertices = pim_alloc(machine, unit, share->count * sizeof *share->vertices)) ||
            !(share->words = pim_alloc(machine, unit, share->count * sizeof *share->words)))
            return false;
    }
    for (uint32_t vertex = 0; vertex < layout->graph->vertices; vertex++) {
        struct home *home = &layout->homes[vertex];
        const struct share *share = &layout->shares[home->core];
        share->vertices[home->index] = (struct vertex){
            .degree = (uint32_t)graph_degree(layout->graph, vertex), .number = vertex};
        home->words = &share->words[home->index];
        if (!(home->lock = syncron_create(machine, home->core / layout->unit_cores)))
            return false;
    }
    for (uint32_t core = 0; core < layout->cores; core++)
        if (!copy_edges(layout, &layout->shares[core], core / layout->unit_cores))
            return false;
    return (layout->barrier = syncron_create(machine, 0)) != NULL;
}

const char *layout_make(struct layout *layout, pim_machine *machine, const struct graph *graph,
                        enum placement placement)
{
    pim_setting_info units, unit_cores, seed;
    *layout = (struct layout){.machine = machine, .graph = graph};
    if (pim_setting(machine, "units", &units) || pim_setting(machine, "unit.cores", &unit_cores) ||
        pim_setting(machine, "seed", &seed))
        return pim_last_error();
    layout->unit_cores = (uint32_t)unit_cores.integer;
    layout->cores = (uint32_t)units.integer * layout->unit_cores;
    if (!layout->cores || !layout->unit_cores)
        return "the machine has no NDP core; raise unit.cores";
    layout->shares = calloc(layout->cores, sizeof *layout->shares);
    layout->homes = calloc(graph->vertices, sizeof *layout->homes);
    uint16_t *unit_of = calloc(graph->vertices, sizeof *unit_of);

    const char *problem = layout->shares && layout->homes && unit_of
                              ? placement_assign(graph, placement, (uint32_t)units.integer,
                                                 (uint64_t)seed.integer, unit_of)
                              : "out of memory";
    if (!problem && !choose_owners(layout, unit_of))
        problem = "out of memory";
    free(unit_of);
    return problem || fill_units(layout) ? problem : pim_last_error();
}

void layout_free(struct layout *layout)
{
    free(layout->shares);
    free(layout->homes);
}

const char *layout_run(const struct layout *layout, void (*body)(unsigned core, void *arg),
                       void *arg)
{
    return pim_spawn(layout->machine, PIM_NDP, layout->cores, body, arg) || pim_run(layout->machine)
               ? pim_last_error()
               : NULL;
}
