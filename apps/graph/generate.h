/*
 * Seeded graphs with skewed degrees: Chakrabarti et al., "R-MAT: A Recursive Model for Graph
 * Mining".
 */
#ifndef PIMRT_APPS_GRAPH_GENERATE_H
#define PIMRT_APPS_GRAPH_GENERATE_H

#include "apps/graph/graph.h"

/*
 * Draws @p edges edges, duplicates and all, over about an eighth as many ids. Weights are 1 to 100.
 */
bool graph_generate(uint64_t edges, bool weighted, uint64_t seed, struct graph *graph);

#endif
