/* Graph files. docs/graphs.md gives the formats. */
#ifndef PIMRT_APPS_GRAPH_READ_H
#define PIMRT_APPS_GRAPH_READ_H

#include "apps/graph/graph.h"
#include "apps/input/input.h"

/* @return false, with @p error naming the file, the line and the cause. */
bool graph_read(const char *path, struct graph *graph, struct input_error *error);

#endif
