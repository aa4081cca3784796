/* pimrt run bfs */
#include <inttypes.h>
#include <stdlib.h>

#include "apps/cli/report.h"
#include "apps/graph/bfs.h"
#include "apps/graph/generate.h"
#include "apps/graph/read.h"
#include "bench/driver.h"

enum { KEY_SOURCE = 3000, KEY_EDGES, DEFAULT_EDGES = 32768 };

struct options {
    struct machine_options machine;
    const char *path;
    bool source_given;
    uint64_t source_id;
    uint64_t edges;
};

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    struct options *options = state->input;
    if (key == ARGP_KEY_INIT) {
        state->child_inputs[0] = &options->machine;
    } else if (key == KEY_SOURCE) {
        options->source_id = option_integer(state, "--source", arg, 0, INT64_MAX);
        options->source_given = true;
    } else if (key == KEY_EDGES) {
        options->edges = option_integer(state, "--edges", arg, 1, GRAPH_MOST_EDGES);
    } else if (key == ARGP_KEY_ARG && !options->path) {
        options->path = arg;
    } else if (key == ARGP_KEY_END && options->path && options->edges) {
        argp_error(state, "give a FILE or --edges, not both");
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

static void report(const struct options *options, const pim_machine *machine,
                   const struct graph *graph, uint32_t source, const uint32_t *depths)
{
    uint64_t reached = 0, deepest = 0, sum = 0;
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
        if (depths[vertex] != BFS_UNREACHED) {
            reached++;
            sum += depths[vertex];
            deepest = depths[vertex] > deepest ? depths[vertex] : deepest;
        }
    }
    const struct {
        const char *key;
        uint64_t value;
    } rows[] = {
        {"vertices", graph->vertices}, {"edges", graph->edges}, {"source", graph->ids[source]},
        {"reached", reached},          {"max", deepest},        {"sum", sum}};

    json_t *result = options->machine.json ? json_object() : NULL;
    if (!options->machine.json)
        printf("%-11s %s\n", "bfs of", options->path ? options->path : "a generated R-MAT graph");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        if (!options->machine.json)
            printf("%-11s %" PRIu64 "\n", rows[i].key, rows[i].value);
        else if (json_object_set_new(result, rows[i].key, json_integer((json_int_t)rows[i].value)))
            out_of_memory();
    }
    if (options->machine.json)
        report_json(machine, "run bfs", result);
    else
        printf("%-11s %s\n%-11s %s\n%-11s %s\n", "checked", "against a sequential search",
               "model time", TIME(pim_model_ns(machine)), "clock", CLOCK(machine));
    warn_if_unfaithful(machine);
}

static enum exit_status search(const struct options *options, pim_machine *machine,
                               const struct graph *graph)
{
    uint32_t source = graph_default_source(graph);
    if (options->source_given && !graph_find(graph, options->source_id, &source))
        return complain(EXIT_BAD_INPUT, "--source %" PRIu64 " is not a vertex of the graph",
                        options->source_id);
    uint32_t *depths = calloc(graph->vertices, 2 * sizeof *depths);
    if (!depths || !bfs_reference(graph, source, depths + graph->vertices))
        out_of_memory();

    const char *problem = bfs_run(machine, graph, source, depths);
    enum exit_status status = problem ? complain(EXIT_RUN_FAILED, "%s", problem) : EXIT_DONE;
    for (uint32_t vertex = 0; vertex < graph->vertices && status == EXIT_DONE; vertex++)
        if (depths[vertex] != depths[graph->vertices + vertex])
            status = complain(EXIT_RUN_FAILED,
                              "wrong result: the depth of vertex %" PRIu64
                              " differs from the sequential search's",
                              graph->ids[vertex]);
    if (status == EXIT_DONE)
        report(options, machine, graph, source, depths);
    free(depths);
    return status;
}

static enum exit_status load_and_search(const struct options *options, pim_machine *machine)
{
    if (setting_number(machine, "unit.cores") < 1)
        return complain(EXIT_BAD_INPUT, "the machine has no NDP core; raise unit.cores");
    struct graph graph;
    struct input_error error;
    if (options->path && !graph_read(options->path, &graph, &error))
        return complain(EXIT_BAD_INPUT, "%s", error.text);
    if (!options->path && !graph_generate(options->edges ? options->edges : DEFAULT_EDGES,
                                          setting_seed(machine), &graph))
        out_of_memory();
    const enum exit_status status = search(options, machine, &graph);
    graph_free(&graph);
    return status;
}

enum exit_status command_run_bfs(int argc, char **argv)
{
    static const struct argp_option option_list[] = {
        {"source", KEY_SOURCE, "ID", 0, "Start here (default: the smallest id with an edge)", 0},
        {"edges", KEY_EDGES, "N", 0, "With no FILE, generate this many edges (default 32768)", 0},
        {0},
    };
    static const struct argp argp = {
        .options = option_list,
        .parser = parse_option,
        .args_doc = "[FILE]",
        .doc =
            "Search a graph breadth-first on the NDP cores, with a lock on each vertex. FILE is an "
            "edge list, plain or gzipped, or - for standard input.",
        .children = machine_argp_children,
    };
    struct options options = {0};
    argp_parse(&argp, argc, argv, 0, NULL, &options);
    pim_machine *machine = cli_open(&options.machine, "preset=ndp", "");
    const enum exit_status status = machine ? load_and_search(&options, machine) : EXIT_BAD_INPUT;
    pim_close(machine);
    free(options.machine.pairs);
    return status;
}
