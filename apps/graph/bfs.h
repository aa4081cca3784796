/* Breadth-first search on the NDP cores, and the plain one that checks it. */
#ifndef PIMRT_APPS_GRAPH_BFS_H
#define PIMRT_APPS_GRAPH_BFS_H

#include <pimrt/machine.h>

#include "apps/graph/graph.h"

#define BFS_UNREACHED UINT32_MAX

/* Fills in each vertex's depth. @return NULL, or what went wrong. */
const char *bfs_run(pim_machine *machine, const struct graph *graph, uint32_t source,
                    uint32_t *depths);

/* The same on the calling thread. @return false if out of memory. */
bool bfs_reference(const struct graph *graph, uint32_t source, uint32_t *depths);

#endif
