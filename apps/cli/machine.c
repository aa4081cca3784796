#include "apps/cli/machine.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "apps/cli/report.h"

enum {
    KEY_PRESET = 1000,
    KEY_CONFIG,
    KEY_SET,
    KEY_CLOCK,
    KEY_SEED,
    KEY_TRACE,
    KEY_JSON,
    KEY_CHECK_ONLY
};

void machine_options_add(struct machine_options *options, const char *key, const char *value)
{
    const size_t used = options->pairs ? strlen(options->pairs) : 0;
    char *pairs = allocated(
        realloc(options->pairs, used + strlen(key) + 2 * strlen(value) + sizeof "=\"\" "));
    char *end = stpcpy(stpcpy(pairs + used, key), "=\"");
    for (; *value; value++) {
        if (*value == '"' || *value == '\\')
            *end++ = '\\';
        *end++ = *value;
    }
    stpcpy(end, "\" ");
    options->pairs = pairs;
}

void machine_options_set(struct machine_options *options, const struct argp_state *state,
                         char *pair)
{
    const size_t length = strcspn(pair, "= \t\n\v\f\r");
    if (!length || pair[length] != '=')
        argp_error(state, "--set takes KEY=VALUE, not \"%s\"", pair);
    pair[length] = '\0';
    machine_options_add(options, pair, pair + length + 1);
}

static error_t parse_machine_option(int key, char *arg, struct argp_state *state)
{
    static const char *const names[] = {"preset", "config", NULL, "clock", "seed", "trace"};
    struct machine_options *options = state->input;
    if (key == KEY_JSON) {
        options->json = true;
    } else if (key == KEY_CHECK_ONLY) {
        options->check_only = true;
    } else if (key == KEY_SET) {
        machine_options_set(options, state, arg);
    } else if (key >= KEY_PRESET && key <= KEY_TRACE) {
        machine_options_add(options, names[key - KEY_PRESET], arg);
    } else {
        return ARGP_ERR_UNKNOWN;
    }
    return 0;
}

static const struct argp_option machine_option_list[] = {
    {"preset", KEY_PRESET, "NAME", 0, "Start from this machine instead of the command's own", 0},
    {"config", KEY_CONFIG, "FILE", 0, "Read settings from an INI file", 0},
    {"set", KEY_SET, "KEY=VALUE", 0, "Change a setting; \"pimrt info\" lists them", 0},
    {"clock", KEY_CLOCK, "CLOCK", 0, "native (the default) or virtual", 0},
    {"seed", KEY_SEED, "N", 0, "Seed the workload and the jitter", 0},
    {"trace", KEY_TRACE, "FILE", 0, "Write a trace that Perfetto opens", 0},
    {"json", KEY_JSON, NULL, 0, "Print one JSON object for each run", 0},
    {"check-only", KEY_CHECK_ONLY, NULL, OPTION_HIDDEN, NULL, 0},
    {0},
};

static const struct argp machine_argp = {.options = machine_option_list,
                                         .parser = parse_machine_option};

const struct argp_child machine_argp_children[] = {{&machine_argp, 0, "The machine:", 1}, {0}};

pim_machine *cli_open(const struct machine_options *options, const char *defaults,
                      const char *requires)
{
    static bool has_traced; /* All the machines of one command share its trace. */
    char *own = formatted("stack_report=on %s", defaults ? defaults : "");
    char *pairs = formatted("%s%s%s", options->pairs ? options->pairs : "", requires,
                            has_traced ? " trace.append=on" : "");
    pim_machine *machine = pim_open_with_defaults(own, pairs);
    free(own);
    free(pairs);

    if (!machine)
        complain(EXIT_BAD_INPUT, "%s", pim_last_error());
    else
        has_traced |= *setting_word(machine, "trace") != '\0';
    if (machine && options->check_only) {
        report_json(machine, "check", json_object());
        pim_close(machine);
        exit(EXIT_DONE);
    }
    return machine;
}

enum exit_status require_host_cores(const pim_machine *machine, uint32_t threads)
{
    if (threads <= setting_number(machine, "host.cores"))
        return EXIT_DONE;
    return complain(EXIT_BAD_INPUT,
                    "%" PRIu32 " threads need as many host cores; add --set host.cores=%" PRIu32,
                    threads, threads);
}
