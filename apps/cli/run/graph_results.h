/* How each graph kernel is named, run, checked and summed up. */
#ifndef PIMRT_APPS_CLI_RUN_GRAPH_RESULTS_H
#define PIMRT_APPS_CLI_RUN_GRAPH_RESULTS_H

#include "apps/cli/report.h"
#include "apps/graph/kernels.h"

struct graph_result {
    const struct graph *graph;
    const struct kernel_input *input;
    const double *values;
};

struct graph_kernel {
    const char *name;
    const char *help;
    const char *column; /* The heading of its values in --output. */
    enum { TAKES_NOTHING, TAKES_SOURCE, TAKES_TOLERANCE, TAKES_AGES } takes;
    bool weighted;
    bool values_are_vertices;
    kernel_run *run;
    kernel_reference *reference;
    json_t *(*summarise)(const struct graph_result *result);
};

/* The kernel called @p name, which must exist. */
const struct graph_kernel *graph_kernel_named(const char *name);

/* Whether @p result is @p expected: exactly, or for PageRank within what its tolerance allows. */
bool graph_result_agrees(const struct graph_kernel *kernel, const struct graph_result *result,
                         const double *expected);

#endif
