/*
 * A push-style search, level by level. Each core owns a block of vertices, whose levels and locks
 * are in its unit. A core claims a vertex under the vertex's lock, and hands it to its owner.
 */
#include "apps/graph/bfs.h"

#include <pimrt/pimrt.h>
#include <stdlib.h>

/* Reading the graph itself is charged as this many instructions. */
enum { VERTEX_INSTRUCTIONS = 8, EDGE_INSTRUCTIONS = 4 };

struct block {
    uint64_t *levels;      /* A vertex's depth plus 1, or 0 until it is reached. */
    uint64_t *frontier[2]; /* A count, then that many vertices; by the parity of their level. */
    syncron_var *frontier_lock;
};

struct search {
    const struct graph *graph;
    uint32_t source, cores, block_size;
    struct block *blocks;
    syncron_var **locks;
    syncron_var *barrier;
    uint64_t *deepest; /* The highest level that has a vertex. */
};

static uint64_t *level_of(const struct search *search, uint32_t vertex)
{
    return &search->blocks[vertex / search->block_size].levels[vertex % search->block_size];
}

static bool claim(const struct search *search, uint32_t vertex, uint64_t level)
{
    uint64_t *word = level_of(search, vertex);
    if (pim_load(word))
        return false;
    syncron_lock_acquire(search->locks[vertex]);
    const bool unclaimed = !pim_load(word);
    if (unclaimed)
        pim_store(word, level);
    syncron_lock_release(search->locks[vertex]);
    return unclaimed;
}

static void hand_to_owner(const struct search *search, uint32_t vertex, uint64_t level)
{
    const struct block *owner = &search->blocks[vertex / search->block_size];
    uint64_t *frontier = owner->frontier[level % 2];
    syncron_lock_acquire(owner->frontier_lock);
    const uint64_t count = pim_load(frontier) + 1;
    pim_store(frontier, count);
    syncron_lock_release(owner->frontier_lock);
    pim_store(&frontier[count], vertex);
}

/* @return Whether this core found a vertex of the next level. */
static bool expand(const struct search *search, uint64_t *frontier, uint64_t level)
{
    const struct graph *graph = search->graph;
    const uint64_t count = pim_load(frontier);
    bool found = false;
    for (uint64_t i = 1; i <= count; i++) {
        const uint64_t vertex = pim_load(&frontier[i]);
        pim_compute(VERTEX_INSTRUCTIONS);
        for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++) {
            pim_compute(EDGE_INSTRUCTIONS);
            if (claim(search, graph->neighbours[arc], level + 1)) {
                hand_to_owner(search, graph->neighbours[arc], level + 1);
                found = true;
            }
        }
    }
    if (count)
        pim_store(frontier, 0);
    return found;
}

static void search_core(unsigned core, void *arg)
{
    const struct search *search = arg;
    if (core == search->source / search->block_size && claim(search, search->source, 1))
        hand_to_owner(search, search->source, 1);
    for (uint64_t level = 1; pim_load(search->deepest) >= level; level++) {
        if (expand(search, search->blocks[core].frontier[level % 2], level))
            pim_store(search->deepest, level + 1);
        syncron_barrier_wait_across_units(search->barrier, search->cores);
    }
}

static bool lay_out(pim_machine *machine, struct search *search, uint32_t unit_cores)
{
    const size_t bytes = (search->block_size + 1) * sizeof(uint64_t);
    for (uint32_t core = 0; core < search->cores; core++) {
        struct block *block = &search->blocks[core];
        const unsigned unit = core / unit_cores;
        if (!(block->levels = pim_alloc(machine, unit, bytes)) ||
            !(block->frontier[0] = pim_alloc(machine, unit, bytes)) ||
            !(block->frontier[1] = pim_alloc(machine, unit, bytes)) ||
            !(block->frontier_lock = syncron_create(machine, unit)))
            return false;
    }
    for (uint32_t vertex = 0; vertex < search->graph->vertices; vertex++)
        if (!(search->locks[vertex] =
                  syncron_create(machine, vertex / search->block_size / unit_cores)))
            return false;
    return (search->barrier = syncron_create(machine, 0)) &&
           (search->deepest = pim_alloc(machine, 0, sizeof *search->deepest));
}

static bool search_from(pim_machine *machine, struct search *search, uint32_t source,
                        uint32_t *depths)
{
    search->source = source;
    *search->deepest = 1;
    if (pim_spawn(machine, PIM_NDP, search->cores, search_core, search) || pim_run(machine))
        return false;
    for (uint32_t vertex = 0; vertex < search->graph->vertices; vertex++)
        depths[vertex] = (uint32_t)(*level_of(search, vertex) - 1);
    return true;
}

const char *bfs_run(pim_machine *machine, const struct graph *graph, uint32_t source,
                    uint32_t *depths)
{
    pim_setting_info units, unit_cores;
    if (pim_setting(machine, "units", &units) || pim_setting(machine, "unit.cores", &unit_cores))
        return pim_last_error();
    struct search search = {.graph = graph,
                            .cores = (uint32_t)(units.integer * unit_cores.integer)};
    if (!search.cores)
        return "the machine has no NDP core; raise unit.cores";
    search.block_size = (graph->vertices + search.cores - 1) / search.cores;
    search.blocks = calloc(search.cores, sizeof *search.blocks);
    search.locks = calloc(graph->vertices, sizeof(syncron_var *));

    const char *problem = NULL;
    if (!search.blocks || !search.locks)
        problem = "out of memory";
    else if (!lay_out(machine, &search, (uint32_t)unit_cores.integer) ||
             !search_from(machine, &search, source, depths))
        problem = pim_last_error();
    free(search.blocks);
    free(search.locks);
    return problem;
}

bool bfs_reference(const struct graph *graph, uint32_t source, uint32_t *depths)
{
    uint32_t *queue = calloc(graph->vertices, sizeof *queue);
    if (!queue)
        return false;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
        depths[vertex] = BFS_UNREACHED;
    depths[source] = 0;
    queue[0] = source;
    for (uint32_t head = 0, tail = 1; head < tail; head++) {
        const uint32_t vertex = queue[head];
        for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++) {
            if (depths[graph->neighbours[arc]] == BFS_UNREACHED) {
                depths[graph->neighbours[arc]] = depths[vertex] + 1;
                queue[tail++] = graph->neighbours[arc];
            }
        }
    }
    free(queue);
    return true;
}
