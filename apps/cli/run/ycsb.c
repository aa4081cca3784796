/* pimrt run ycsb */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "apps/cli/progress.h"
#include "apps/cli/run/bulk_models.h"
#include "apps/db/ycsb/run.h"
#include "bench/zipf.h"

enum { KEY_PROPERTY = 'p', KEY_RECORDS = 3000, KEY_OPS, KEY_THREADS, MOST_WARNINGS = 10 };

struct job {
    struct compare_options models;
    const char *path;
    struct ycsb_override *overrides; /* With room for one from each argument. */
    size_t override_count;
    struct ycsb_workload workload;
};

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    static const struct ycsb_override shorthands[] = {
        {"--records", "recordcount"}, {"--ops", "operationcount"}, {"--threads", "threadcount"}};
    struct job *job = state->input;
    if (key == ARGP_KEY_INIT) {
        state->child_inputs[0] = &job->models;
    } else if (key >= KEY_RECORDS && key <= KEY_THREADS) {
        job->overrides[job->override_count] = shorthands[key - KEY_RECORDS];
        job->overrides[job->override_count++].value = arg;
    } else if (key == KEY_PROPERTY) {
        const char *name = strsep(&arg, "=");
        if (!arg)
            argp_error(state, "--property takes KEY=VALUE, not \"%s\"", name);
        job->overrides[job->override_count++] = (struct ycsb_override){"--property", name, arg};
    } else if (key == ARGP_KEY_ARG && !job->path) {
        job->path = arg;
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

/* A file of another kind has a stray property on every line. */
static void warn(const char *text)
{
    static uint64_t warnings;
    if (warnings++ <= MOST_WARNINGS)
        complain(EXIT_DONE, "warning: %s", warnings <= MOST_WARNINGS ? text : "more are ignored");
}

static enum exit_status run(pim_machine *machine, void *arg, uint64_t *wrong_results)
{
    const struct job *job = arg;
    const struct ycsb_workload *workload = &job->workload;
    if (require_host_cores(machine, workload->threads) != EXIT_DONE)
        return EXIT_BAD_INPUT;
    const struct ycsb_layout layout = ycsb_layout_make(workload, setting_seed(machine));
    if (layout.scopes > setting_number(machine, "bulk.scopes"))
        return complain(EXIT_BAD_INPUT,
                        "%" PRIu32 " records need %" PRIu32 " scopes; raise bulk.scopes",
                        layout.records, layout.scopes);
    const struct ycsb_sequence sequence = {workload, &layout, zipf_draw_once,
                                           setting_seed(machine)};
    struct ycsb_result result;
    struct progress progress;
    progress_start(&progress, "ycsb");
    const char *problem = ycsb_run(machine, &sequence, &progress.share, &result);
    progress_stop(&progress);
    if (problem)
        return complain(EXIT_RUN_FAILED, "%s", problem);

    *wrong_results = result.wrong_results;
    const double ops = workload->scans + workload->inserts;
    compare_report(&job->models, machine, "run ycsb",
                   json_pack("{sI sI sI sI sI sI sI so}", "records", (json_int_t)workload->records,
                             "scopes", (json_int_t)layout.scopes, "threads",
                             (json_int_t)workload->threads, "scans", (json_int_t)workload->scans,
                             "inserts", (json_int_t)workload->inserts, "records_found",
                             (json_int_t)result.records_found, "wrong_results",
                             (json_int_t)result.wrong_results, "ops_per_s",
                             json_positive(ops / pim_model_ns(machine) * 1e9)));
    return EXIT_DONE;
}

static enum exit_status read_and_run(struct job *job)
{
    const struct ycsb_source source = {job->path, job->overrides, job->override_count, warn};
    struct input_error error;
    if (!ycsb_workload_read(&source, &job->workload, &error))
        return complain(EXIT_BAD_INPUT, "%s", error.text);
    char title[96];
    (void)snprintf(title, sizeof title,
                   "YCSB: %" PRIu32 " scans and %" PRIu32 " inserts on %" PRIu32 " records",
                   job->workload.scans, job->workload.inserts, job->workload.records);
    return bulk_models_run(&job->models, title, run, job);
}

enum exit_status command_run_ycsb(int argc, char **argv)
{
    static const struct argp_option option_list[] = {
        {"records", KEY_RECORDS, "N", 0, "Records before the first insert (default 100000)", 0},
        {"ops", KEY_OPS, "K", 0, "Scans and inserts in all (default 200; the paper has 1000)", 0},
        {"threads", KEY_THREADS, "P", 0, "Host cores that share the scopes (default 4)", 0},
        {"property", KEY_PROPERTY, "KEY=VALUE", 0, "Set a YCSB property, such as maxscanlength=10",
         0},
        {0},
    };
    static const struct argp argp = {
        .options = option_list,
        .parser = parse_option,
        .args_doc = "[PROPERTIES]",
        .doc =
            "YCSB's scans and inserts on a database in the bulk-bitwise module. PROPERTIES is a "
            "YCSB workload file such as workloade, or - for standard input; options win over it.",
        .children = bulk_model_argp_children,
    };
    struct job job = {.overrides = calloc((size_t)argc, sizeof *job.overrides)};
    if (!job.overrides)
        out_of_memory();
    options_parse(&argp, argc, argv, 0, &job);
    const enum exit_status status = read_and_run(&job);
    free(job.overrides);
    free(job.models.machine.pairs);
    return status;
}
