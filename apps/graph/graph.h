/* An undirected simple graph, and building one from edges in any order. */
#ifndef PIMRT_APPS_GRAPH_GRAPH_H
#define PIMRT_APPS_GRAPH_GRAPH_H

#include <stdbool.h>
#include <stdint.h>

enum { GRAPH_MOST_VERTICES = 100000000, GRAPH_MOST_EDGES = 1000000000 };

/* Vertices are numbered from 0 in the order of their ids. */
struct graph {
    uint32_t vertices;
    uint64_t edges;
    uint64_t *ids;
    uint64_t *first;      /* Vertex v's neighbours are first[v] to first[v + 1] - 1 ... */
    uint32_t *neighbours; /* ... of these, ascending. */
    double *weights;      /* Beside them, or NULL. */
};

void graph_free(struct graph *graph);

static inline uint64_t graph_degree(const struct graph *graph, uint32_t vertex)
{
    return graph->first[vertex + 1] - graph->first[vertex];
}

/* Finds the vertex with @p id. @return false if there is none. */
bool graph_find(const struct graph *graph, uint64_t id, uint32_t *vertex);

/* The lowest vertex that has an edge, or 0 if none has. */
uint32_t graph_default_source(const struct graph *graph);

/* Start with it zeroed, but for the first two members. */
struct graph_builder {
    bool weighted;
    bool dense;            /* The ids are 1 to vertices, which is set beforehand. */
    struct id_slot *slots; /* A hash table from an id to its number in order of appearance. */
    uint64_t slot_count;
    uint32_t vertices;
    uint32_t (*ends)[2];
    double *weights;
    uint64_t edges, edge_room;
    uint64_t loops;
};

/* Adds an edge; a self-loop only adds its vertex. @return NULL, or why that is impossible. */
const char *graph_builder_add(struct graph_builder *builder, uint64_t from_id, uint64_t to_id,
                              double weight);

/*
 * Makes the graph, keeping the lightest of duplicates, and frees the builder. @return false if out
 * of memory.
 */
bool graph_builder_finish(struct graph_builder *builder, struct graph *graph);

void graph_builder_free(struct graph_builder *builder);

#endif
