/* Sequential algorithms that check the kernels, each unlike the one that it checks. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/graph/kernels.h"

/* A binary heap of vertices by their value, which knows where each is. */
struct heap {
    const double *values;
    uint32_t count;
    uint32_t *vertices; /* From 1. */
    uint32_t *places;   /* 0 for a vertex that is not in it. */
};

/* Puts @p vertex in the hole at @p place, or wherever above or below that it belongs. */
static void settle(struct heap *heap, uint32_t place, uint32_t vertex)
{
    for (;;) {
        uint32_t next = 2 * place;
        if (next < heap->count &&
            heap->values[heap->vertices[next + 1]] < heap->values[heap->vertices[next]])
            next++;
        if (place > 1 && heap->values[vertex] < heap->values[heap->vertices[place / 2]])
            next = place / 2;
        else if (next > heap->count || heap->values[heap->vertices[next]] >= heap->values[vertex])
            break;
        heap->vertices[place] = heap->vertices[next];
        heap->places[heap->vertices[place]] = place;
        place = next;
    }
    heap->vertices[place] = vertex;
    heap->places[vertex] = place;
}

/* Dijkstra's. */
bool paths_reference(const struct graph *graph, const struct kernel_input *input, double *values)
{
    struct heap heap = {values, 0, calloc(2 * (size_t)graph->vertices + 1, sizeof(uint32_t))};
    if (!heap.vertices)
        return false;
    heap.places = heap.vertices + graph->vertices + 1;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
        values[vertex] = vertex == input->source ? 0 : INFINITY;
    settle(&heap, ++heap.count, input->source);
    while (heap.count) {
        const uint32_t vertex = heap.vertices[1];
        if (--heap.count)
            settle(&heap, 1, heap.vertices[heap.count + 1]);
        for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++) {
            const uint32_t other = graph->neighbours[arc];
            const double distance = values[vertex] + (graph->weights ? graph->weights[arc] : 1);
            if (distance < values[other]) {
                values[other] = distance;
                settle(&heap, heap.places[other] ? heap.places[other] : ++heap.count, other);
            }
        }
    }
    free(heap.vertices);
    return true;
}

/* A depth-first search from each vertex that no earlier one has reached. */
bool components_reference(const struct graph *graph, const struct kernel_input *input,
                          double *values)
{
    uint32_t *stack = calloc(graph->vertices, sizeof *stack);
    (void)input;
    if (!stack)
        return false;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
        values[vertex] = -1;
    for (uint32_t root = 0; root < graph->vertices; root++) {
        if (values[root] >= 0)
            continue;
        values[root] = stack[0] = root;
        for (uint32_t depth = 1; depth;) {
            const uint32_t vertex = stack[--depth];
            for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++) {
                if (values[graph->neighbours[arc]] < 0) {
                    values[graph->neighbours[arc]] = root;
                    stack[depth++] = graph->neighbours[arc];
                }
            }
        }
    }
    free(stack);
    return true;
}

/* The power method, pulling, until it is well within the tolerance. */
bool pagerank_reference(const struct graph *graph, const struct kernel_input *input, double *values)
{
    double *shares = calloc(graph->vertices, sizeof *shares);
    if (!shares)
        return false;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
        values[vertex] = 1.0 / graph->vertices;
    for (int left = (int)(log(input->tolerance / 4) / log(DAMPING)) + 1; left > 0; left--) {
        double spread = 1 - DAMPING;
        for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
            const uint64_t degree = graph_degree(graph, vertex);
            *(degree ? &shares[vertex] : &spread) = degree
                                                        ? DAMPING * values[vertex] / (double)degree
                                                        : spread + DAMPING * values[vertex];
        }
        for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
            values[vertex] = spread / graph->vertices;
            for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++)
                values[vertex] += shares[graph->neighbours[arc]];
        }
    }
    free(shares);
    return true;
}

static bool ranks_below(const struct graph *graph, uint32_t a, uint32_t b)
{
    return graph_degree(graph, a) != graph_degree(graph, b)
               ? graph_degree(graph, a) < graph_degree(graph, b)
               : a < b;
}

/* Finds each triangle from its corner of highest degree, by marking that corner's neighbours. */
bool triangles_reference(const struct graph *graph, const struct kernel_input *input,
                         double *values)
{
    uint32_t *marks = calloc(graph->vertices, sizeof *marks);
    (void)input;
    if (!marks)
        return false;
    memset(values, 0, graph->vertices * sizeof *values);
    for (uint32_t top = 0; top < graph->vertices; top++) {
        for (uint64_t arc = graph->first[top]; arc < graph->first[top + 1]; arc++) {
            const uint32_t second = graph->neighbours[arc];
            if (!ranks_below(graph, second, top))
                continue;
            for (uint64_t next = graph->first[second]; next < graph->first[second + 1]; next++) {
                const bool closes = marks[graph->neighbours[next]] == top + 1;
                values[top] += closes;
                values[second] += closes;
                values[graph->neighbours[next]] += closes;
            }
            marks[second] = top + 1;
        }
    }
    free(marks);
    return true;
}

bool followers_reference(const struct graph *graph, const struct kernel_input *input,
                         double *values)
{
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
        values[vertex] = 0;
        for (uint64_t arc = graph->first[vertex]; arc < graph->first[vertex + 1]; arc++)
            values[vertex] += is_teenager(input->ages[graph->neighbours[arc]]);
    }
    return true;
}
