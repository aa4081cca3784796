/* pimrt litmus */
#include <errno.h>
#include <fts.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "apps/cli/litmus/report.h"

enum { KEY_MODEL = 3000, KEY_EXPLORE, KEY_RUNS, KEY_EXPLAIN, KEY_STATES, KEY_LOOPS };
enum {
    MODELS = 7, /* Of order.model, and then as many of bulk.model. */
    MODEL_ALL = 2 * MODELS,
    MODEL_HOST,
    MODEL_OF_SETTINGS,
    DEFAULT_STATES = 4000000,
    DEFAULT_LOOPS = 32
};

/* With no file: store buffering. */
static const char built_in_test[] =
    "X86 SB\n{ }\n P0 | P1 ;\n MOV [x],$1 | MOV [y],$1 ;\n MOV EAX,[y] | MOV EAX,[x] ;\n"
    "exists (0:EAX=0 /\\ 1:EAX=0)\n";

struct job {
    struct machine_options machine;
    size_t model;
    bool explores;
    uint64_t runs;
    pim_litmus_search search;
    char **paths; /* Ended by NULL. */
    /* Exploring only reads the settings, so these serve all tests, by whether they have scopes. */
    pim_machine *idle[2][MODEL_OF_SETTINGS + 1];
    size_t heading; /* The first model of the table's last heading, plus 1. */
};

static const char *model_name(size_t index)
{
    static const char *const names[] = {
        "sc",    "tso",   "pso",           "pc",    "wo",       "rc",          "none", "atomic",
        "store", "scope", "scope-relaxed", "naive", "sw-flush", "uncacheable", "all",  "host",
        NULL};
    return names[index];
}

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    struct job *job = state->input;
    job->explores |= key == KEY_EXPLORE || key == KEY_EXPLAIN;
    job->search.explain |= key == KEY_EXPLAIN;
    if (key == ARGP_KEY_INIT)
        state->child_inputs[0] = &job->machine;
    else if (key == KEY_MODEL)
        job->model = option_choice(state, "--model", arg, model_name);
    else if (key == KEY_RUNS)
        job->runs = option_integer(state, "--runs", arg, 1, 1000000000);
    else if (key == KEY_STATES)
        job->search.most_states = option_integer(state, "--max-states", arg, 1, 1000000000);
    else if (key == KEY_LOOPS)
        job->search.loop_bound =
            (uint32_t)option_integer(state, "--loop-bound", arg, 0, UINT16_MAX);
    else if (key == ARGP_KEY_ARGS)
        job->paths = state->argv + state->next;
    else if (key == ARGP_KEY_SUCCESS && job->explores && job->runs)
        argp_error(state, "give --runs, or --explore and --explain, not both");
    else if (key == ARGP_KEY_SUCCESS && job->model == MODEL_HOST && !job->runs)
        argp_error(state, "the real processor can only be sampled; give --runs");
    else if (key != KEY_EXPLORE && key != KEY_EXPLAIN)
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static pim_machine *open_for(const struct job *job, size_t model, pim_litmus_info test)
{
    char defaults[64], required[32] = "";
    (void)snprintf(defaults, sizeof defaults,
                   test.scopes || (model >= MODELS && model < MODEL_ALL)
                       ? "preset=bulk host.cores=%u"
                       : "preset=ndp unit.cores=1 units=%u",
                   test.threads < 4 || !job->runs ? 4 : test.threads);
    if (model < MODEL_ALL)
        (void)snprintf(required, sizeof required, "%s.model=%s", model < MODELS ? "order" : "bulk",
                       model_name(model));
    return cli_open(&job->machine, defaults, required);
}

static int column_width(size_t model)
{
    return model < MODELS ? 10 : 14;
}

static void report(struct job *job, size_t asked, const pim_machine *machine,
                   const pim_litmus *test, const char *path, const pim_litmus_outcome *outcome)
{
    const bool of_bulk = asked < MODEL_ALL ? asked >= MODELS : pim_litmus_describe(test).scopes;
    const char *model = setting_word(machine, of_bulk ? "bulk.model" : "order.model");
    if (job->machine.json) {
        report_json(
            machine, "litmus",
            litmus_json(test, path, job->model == MODEL_HOST ? "host" : model, outcome, job->runs));
    } else if (job->model == MODEL_ALL && !job->search.explain) {
        printf("%-*s", column_width(asked), litmus_observation(outcome));
    } else {
        if (job->model == MODEL_ALL)
            printf("Model %s\n", model);
        litmus_print(test, outcome, job->runs);
        if (job->search.explain)
            printf("%s%s\n",
                   outcome->explanation
                       ? "A shortest execution:\n"
                       : "No execution reaches the state that the test asks about.\n",
                   outcome->explanation ? outcome->explanation : "");
    }
    if (outcome->cut && job->runs)
        complain(EXIT_DONE,
                 "warning: %s: %" PRIu64
                 " runs were still looping after 10000 rounds, and are left out",
                 path, outcome->cut);
    else if (outcome->cut)
        complain(EXIT_DONE,
                 "warning: %s: executions were cut at the loop bound of %" PRIu32
                 ", so states may be missing",
                 path, job->search.loop_bound);
    else if (!outcome->count)
        complain(EXIT_DONE, "warning: %s: no execution ends and passes the filter", path);
}

static enum exit_status run_under(struct job *job, size_t model, const pim_litmus *test,
                                  const char *path)
{
    pim_machine *own = NULL;
    const pim_litmus_info info = pim_litmus_describe(test);
    pim_machine **machine = job->runs ? &own : &job->idle[info.scopes > 0][model];
    if (!*machine && !(*machine = open_for(job, model, info)))
        exit(EXIT_BAD_INPUT);
    pim_litmus_outcome outcome;
    const int result = model == MODEL_HOST ? pim_litmus_sample_host(test, job->runs, &outcome)
                       : job->runs         ? pim_litmus_sample(test, *machine, job->runs, &outcome)
                                   : pim_litmus_explore(test, *machine, &job->search, &outcome);
    if (result)
        complain(EXIT_DONE, "%s", pim_last_error());
    else
        report(job, model, *machine, test, path, &outcome);
    pim_litmus_outcome_free(&outcome);
    pim_close(own);
    return !result ? EXIT_DONE : result == PIM_EINVAL ? EXIT_BAD_INPUT : EXIT_RUN_FAILED;
}

static enum exit_status run_test(struct job *job, pim_litmus *test, const char *path)
{
    if (!test)
        return complain(EXIT_BAD_INPUT, "%s", pim_last_error());
    const bool tabulates = job->model == MODEL_ALL && !job->machine.json && !job->search.explain;
    const size_t first = pim_litmus_describe(test).scopes ? MODELS : 0, end = first + MODELS;
    for (size_t model = first; tabulates && job->heading != first + 1 && model < end; model++)
        printf("%-*s%s", column_width(model), model_name(model), model + 1 < end ? "" : "test\n");
    job->heading = first + 1;

    enum exit_status status =
        job->model == MODEL_ALL ? EXIT_DONE : run_under(job, job->model, test, path);
    for (size_t model = first; job->model == MODEL_ALL && model < end && status == EXIT_DONE;
         model++)
        status = run_under(job, model, test, path);
    if (tabulates)
        printf("%s (%s)\n", pim_litmus_describe(test).name, path);
    pim_litmus_free(test);
    return status;
}

static int by_name(const FTSENT **a, const FTSENT **b)
{
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

/* A file, or all the .litmus files below a folder. One that fails does not stop the others. */
static enum exit_status run_path(struct job *job, char *path)
{
    FTS *walk = fts_open((char *[]){path, NULL}, FTS_LOGICAL | FTS_NOCHDIR, by_name);
    if (!walk)
        return complain(EXIT_BAD_INPUT, "%s: %s", path, strerror(errno));
    enum exit_status worst = EXIT_DONE;
    unsigned found = 0;
    for (const FTSENT *entry; (entry = fts_read(walk));) {
        const char *dot = strrchr(entry->fts_name, '.');
        const bool is_folder =
            entry->fts_info == FTS_D || entry->fts_info == FTS_DP || entry->fts_info == FTS_DC;
        if (is_folder || (entry->fts_level && entry->fts_info != FTS_DNR &&
                          (!dot || strcasecmp(dot, ".litmus") != 0)))
            continue;
        const enum exit_status status =
            run_test(job, pim_litmus_read(entry->fts_path), entry->fts_path);
        worst = status > worst ? status : worst;
        found++;
    }
    fts_close(walk);
    return found ? worst : complain(EXIT_BAD_INPUT, "%s: the folder has no .litmus file", path);
}

enum exit_status command_litmus(int argc, char **argv)
{
    static const struct argp_option option_list[] = {
        {"model", KEY_MODEL, "M", 0,
         "sc, tso, pso, pc, wo, rc or none; a bulk.model, for tests with scopes; all, for a table; "
         "or host, for the real processor "
         "(default: order.model)",
         0},
        {"explore", KEY_EXPLORE, NULL, 0,
         "List every reachable final state, as herd7 does (the default)", 0},
        {"explain", KEY_EXPLAIN, NULL, 0,
         "Also tell a shortest execution to the state that the test asks about", 0},
        {"runs", KEY_RUNS, "N", 0,
         "Run the test N times instead, and print a histogram as litmus7 does", 0},
        {"max-states", KEY_STATES, "N", 0,
         "Give up a search after this many states (default 4000000)", 0},
        {"loop-bound", KEY_LOOPS, "N", 0,
         "Cut an execution when a thread has made N rounds of loops that reach new states (default "
         "32)",
         0},
        {0},
    };
    static const struct argp argp = {option_list, parse_option, "[FILE|FOLDER...]",
                                     "Find what a consistency model allows, for litmus tests in "
                                     "herd7's X86 and X86_64 dialects.",
                                     machine_argp_children};
    struct job job = {.model = MODEL_OF_SETTINGS, .search = {DEFAULT_STATES, DEFAULT_LOOPS}};
    options_parse(&argp, argc, argv, 0, &job);

    enum exit_status worst =
        job.paths ? EXIT_DONE
                  : run_test(&job, pim_litmus_parse("built-in", built_in_test), "built-in");
    for (char **path = job.paths; path && *path; path++) {
        const enum exit_status status = run_path(&job, *path);
        worst = status > worst ? status : worst;
    }
    for (size_t model = 0; model <= MODEL_OF_SETTINGS; model++) {
        pim_close(job.idle[false][model]);
        pim_close(job.idle[true][model]);
    }
    free(job.machine.pairs);
    return worst;
}
