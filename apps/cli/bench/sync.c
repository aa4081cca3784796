/* pimrt bench sync */
#include <stdlib.h>

#include "apps/cli/schemes.h"
#include "bench/sync/primitives.h"

enum { KEY_PRIMITIVE = 3000, KEY_INTERVAL, KEY_OPS, DEFAULT_INTERVAL = 200, DEFAULT_OPS = 1000 };

struct options {
    struct compare_options schemes;
    const struct primitive_bench *bench; /* NULL for all. */
    uint64_t interval, ops;
};

static const char *primitive_name(size_t index)
{
    return index < PRIMITIVE_BENCHES ? primitive_benches[index].name : NULL;
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    struct options *options = state->input;
    if (key == ARGP_KEY_INIT)
        state->child_inputs[0] = &options->schemes;
    else if (key == KEY_PRIMITIVE)
        options->bench =
            &primitive_benches[option_choice(state, "--primitive", arg, primitive_name)];
    else if (key == KEY_INTERVAL)
        options->interval = option_integer(state, "--interval", arg, 0, 1000000000);
    else if (key == KEY_OPS)
        options->ops = option_integer(state, "--ops", arg, 1, 1000000000);
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static enum exit_status run(pim_machine *machine, void *arg)
{
    const struct options *options = arg;
    const char *name = options->bench->name;
    double ops_per_s = 0;
    const char *problem =
        primitive_bench_run(machine, options->bench, options->interval, options->ops, &ops_per_s);
    if (problem)
        return complain(EXIT_RUN_FAILED, "%s: %s", name, problem);
    if (options->schemes.machine.json)
        report_json(machine, "bench sync",
                    json_pack("{ss sI sf}", "primitive", name, "interval",
                              (json_int_t)options->interval, "ops_per_s", ops_per_s));
    else if (!options->schemes.compare)
        printf("%-10s %8s ops/s  %s\n", name, QUANTITY(ops_per_s), CLOCK(machine));
    return EXIT_DONE;
}

enum exit_status command_bench_sync(int argc, char **argv)
{
    static const struct argp_option option_list[] = {
        {"primitive", KEY_PRIMITIVE, "NAME", 0,
         "lock, barrier, semaphore or condvar (default: all)", 0},
        {"interval", KEY_INTERVAL, "INSTRUCTIONS", 0, "Work between two operations (default 200)",
         0},
        {"ops", KEY_OPS, "K", 0, "Operations for each core (default 1000)", 0},
        {0},
    };
    static const struct argp argp = {
        .options = option_list,
        .parser = parse_option,
        .doc = "Benchmark synchronization, with all NDP cores on one variable.",
        .children = scheme_argp_children,
    };
    struct options options = {.interval = DEFAULT_INTERVAL, .ops = DEFAULT_OPS};
    options_parse(&argp, argc, argv, 0, &options);

    const struct primitive_bench *chosen = options.bench;
    enum exit_status status = EXIT_DONE;
    for (size_t i = 0; i < PRIMITIVE_BENCHES && status == EXIT_DONE; i++) {
        options.bench = &primitive_benches[i];
        if (!chosen || chosen == options.bench)
            status = schemes_run(&options.schemes, options.bench->name, run, &options);
    }
    free(options.schemes.machine.pairs);
    return status;
}
