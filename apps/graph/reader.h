/* What the readers of the graph formats share. */
#ifndef PIMRT_APPS_GRAPH_READER_H
#define PIMRT_APPS_GRAPH_READER_H

#include "apps/graph/builder.h"
#include "apps/input/numbers.h"
#include "apps/input/table.h"

struct graph_reader {
    struct input *input;
    struct graph_builder builder;
    struct number_style style;
    uint64_t declared_edges, declared_line; /* From a header, on that line; 0 without one. */
    bool loosely_declared; /* It may count distinct edges, or each twice, and not lines. */
};

/*
 * Takes a header's counts: the vertices are then 1 to @p vertices. These return false on failure.
 */
bool reader_declare(struct graph_reader *reader, const char *vertices, const char *edges);

/* Adds the edge of the current line. @p weight is NULL if it has none. */
bool reader_add(struct graph_reader *reader, char separator, const char *from, const char *to,
                const char *weight);

/* Each reads the file from its first line that is not blank, which is @p line. */
void read_edge_list(struct graph_reader *reader, char *line);
void read_matrix_market(struct graph_reader *reader, char *line);
void read_dimacs(struct graph_reader *reader, char *line);

#endif
