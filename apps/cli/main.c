/* The pimrt command: finds the subcommand, and sees that its output was written. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "apps/cli/cli.h"

static const struct subcommand {
    const char *group; /* NULL for a command of one word. */
    const char *name;
    command *run;
    const char *help;
} subcommands[] = {
    {NULL, "info", command_info, "Show the host, the placement plan and every setting"},
    {"bench", "set", command_bench_set, "Benchmark concurrent sets"},
    {"bench", "queue", command_bench_queue, "Benchmark concurrent FIFO queues"},
    {"bench", "sync", command_bench_sync, "Benchmark locks, barriers, semaphores and conditions"},
    {"bench", "locked", command_bench_locked, "Benchmark lock-based structures on the NDP cores"},
    {"bench", "noc", command_bench_noc, "Compare consistency models on a mesh"},
    {"bench", "engine", command_bench_engine, "Measure pimrt's own speed beside its peers"},
    {"bench", "bulk", command_bench_bulk, "Measure how fast bulk-bitwise operations are emulated"},
    {"run", "bfs", command_run_graph, "Breadth-first search, on the NDP cores like the following"},
    {"run", "sssp", command_run_graph, "Shortest paths from one vertex"},
    {"run", "cc", command_run_graph, "Connected components"},
    {"run", "pr", command_run_graph, "PageRank"},
    {"run", "tc", command_run_graph, "Triangle counting"},
    {"run", "tf", command_run_graph, "Teenage followers"},
    {"run", "ts", command_run_series, "The matrix profile of a time series"},
    {"run", "tpch", command_run_tpch, "TPC-H queries on the bulk-bitwise module"},
    {"run", "ycsb", command_run_ycsb, "YCSB scans and inserts, in the bulk-bitwise module"},
    {NULL, "litmus", command_litmus, "Find what a consistency model allows"},
    {NULL, "reproduce", command_reproduce, "Measure the papers' claims, and plot them"},
    {NULL, "sweep", command_sweep, "Run a command at every combination of some values"},
    {NULL, "demo", command_demo, "Watch small programs go wrong, and fix them"},
    {0},
};

static void write_name(const struct subcommand *entry, char *text, size_t size)
{
    (void)snprintf(text, size, "pimrt %s%s%s", entry->group ? entry->group : "",
                   entry->group ? " " : "", entry->name);
}

static void usage(FILE *stream)
{
    (void)fputs("pimrt runs programs on emulated processing-in-memory hardware.\n\n", stream);
    for (const struct subcommand *entry = subcommands; entry->name; entry++) {
        char name[32];
        write_name(entry, name, sizeof name);
        (void)fprintf(stream, "  %-20s %s\n", name, entry->help);
    }
    (void)fputs("\nEach lists its options with --help, and all but sweep work with no argument.\n",
                stream);
}

static bool is(const char *word, const char *expected)
{
    return word && expected && !strcmp(word, expected);
}

static bool asks_for_help(const char *word)
{
    return is(word, "--help") || is(word, "-h") || is(word, "-?") || is(word, "help");
}

static enum exit_status dispatch(int argc, char **argv)
{
    const char *first = argc > 1 ? argv[1] : NULL;
    const char *second = argc > 2 ? argv[2] : NULL;
    bool in_group = false;
    for (const struct subcommand *entry = subcommands; entry->name; entry++) {
        in_group |= is(first, entry->group);
        if (entry->group ? is(first, entry->group) && is(second, entry->name)
                         : is(first, entry->name)) {
            static char name[32];
            const int words = entry->group ? 2 : 1;
            write_name(entry, name, sizeof name);
            argv[words] = name;
            return entry->run(argc - words, argv + words);
        }
    }
    if (is(first, "--version") || is(first, "-V")) {
        printf("pimrt %s\n", pim_version());
        return EXIT_DONE;
    }
    if (asks_for_help(in_group ? second : first)) {
        usage(stdout);
        return EXIT_DONE;
    }
    if (first)
        complain(EXIT_BAD_INPUT, "there is no command \"%s%s%s\"\n", first,
                 in_group && second ? " " : "", in_group && second ? second : "");
    usage(stderr);
    return EXIT_BAD_INPUT;
}

int main(int argc, char **argv)
{
    argp_err_exit_status = EXIT_BAD_INPUT;
    const enum exit_status status = dispatch(argc, argv);
    if (fflush(stdout) || ferror(stdout))
        return (int)complain(EXIT_RUN_FAILED, "cannot write the output: %s", strerror(errno));
    return (int)status;
}
