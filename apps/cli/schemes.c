#include "apps/cli/schemes.h"

#include "bench/driver.h"

enum { KEY_COMPARE = 2000 };

static error_t parse_option(int key, char *arg, struct argp_state *state)
{
    struct scheme_options *options = state->input;
    (void)arg;
    if (key == ARGP_KEY_INIT)
        state->child_inputs[0] = &options->machine;
    else if (key == KEY_COMPARE)
        options->compare = true;
    else
        return ARGP_ERR_UNKNOWN;
    return 0;
}

static const struct argp_option option_list[] = {
    {"compare", KEY_COMPARE, NULL, 0,
     "Run under central, hier, flat, syncron and ideal, in one table", 0},
    {0},
};

static const struct argp scheme_argp = {
    .options = option_list, .parser = parse_option, .children = machine_argp_children};

const struct argp_child scheme_argp_children[] = {{&scheme_argp, 0, NULL, 0}, {0}};

void schemes_report(const struct scheme_options *options, const pim_machine *machine,
                    const char *command_name, json_t *result)
{
    if (!result)
        out_of_memory();
    if (options->machine.json) {
        report_json(machine, command_name, result);
        return;
    }
    for (void *item = json_object_iter(result); item && !options->compare;
         item = json_object_iter_next(result, item)) {
        const json_t *value = json_object_iter_value(item);
        printf("%-17s ", json_object_iter_key(item));
        if (json_is_string(value))
            printf("%s", json_string_value(value));
        else
            json_dumpf(value, stdout, JSON_ENCODE_ANY | JSON_REAL_PRECISION(9));
        putchar('\n');
    }
    if (!options->compare)
        printf("%-17s %s\n%-17s %s\n%-17s %s\n", "checked", "against a sequential reference",
               "model time", TIME(pim_model_ns(machine)), "clock", CLOCK(machine));
    json_decref(result);
}

static double stat(const pim_machine *machine, const char *name)
{
    double value = 0;
    pim_stat(machine, name, &value);
    return value;
}

static void print_row(const pim_machine *machine, double first_ns)
{
    pim_setting_info scheme;
    const double requests = stat(machine, "sync.requests");
    pim_setting(machine, "sync.scheme", &scheme);
    printf("  %-8s %10s %7.2fx %10s %11s %11s %9.1f%%  %s\n", scheme.word,
           TIME(pim_model_ns(machine)), first_ns / pim_model_ns(machine),
           QUANTITY(stat(machine, "energy.total_pj")), QUANTITY(stat(machine, "crossbar.bytes")),
           QUANTITY(stat(machine, "link.bytes")),
           requests > 0 ? 100 * stat(machine, "sync.overflowed_requests") / requests : 0,
           CLOCK(machine));
    (void)fflush(stdout);
}

enum exit_status schemes_run(const struct scheme_options *options, const char *title,
                             scheme_run *run, void *arg)
{
    static const char *const schemes[] = {"sync.scheme=central", "sync.scheme=hier",
                                          "sync.scheme=flat", "sync.scheme=syncron",
                                          "sync.scheme=ideal"};
    const size_t count = options->compare ? sizeof schemes / sizeof *schemes : 1;
    const bool tabulates = options->compare && !options->machine.json;
    enum exit_status status = EXIT_DONE;
    double first_ns = 0;
    for (size_t i = 0; i < count && status == EXIT_DONE; i++) {
        pim_machine *machine =
            cli_open(&options->machine, "preset=ndp", options->compare ? schemes[i] : "");
        if (!machine)
            return EXIT_BAD_INPUT;
        status = setting_number(machine, "unit.cores") < 1
                     ? complain(EXIT_BAD_INPUT, "the machine has no NDP core; raise unit.cores")
                     : run(machine, arg);
        if (status == EXIT_DONE && tabulates && i == 0) {
            first_ns = pim_model_ns(machine);
            printf("%s\n  %-8s %10s %8s %10s %11s %11s %10s  %s\n", title, "scheme", "model time",
                   "speedup", "energy, pJ", "in units, B", "between, B", "overflowed", "clock");
        }
        if (status == EXIT_DONE && tabulates)
            print_row(machine, first_ns);
        if (status == EXIT_DONE)
            warn_if_unfaithful(machine);
        pim_close(machine);
    }
    return status;
}
