/* Graph files. docs/inputs.md gives the formats. */
#ifndef PIMRT_APPS_GRAPH_READ_H
#define PIMRT_APPS_GRAPH_READ_H

#include "apps/graph/graph.h"
#include "apps/input/input.h"

/*
 * With @p weighted it keeps the weights, which are 1 where the file has none.
 * @return false, with @p error naming the file, the line and the cause.
 */
bool graph_read(const char *path, bool weighted, struct graph *graph, struct input_error *error);

#endif
