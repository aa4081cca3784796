#include "apps/cli/cli.h"

#include <ctype.h>
#include <inttypes.h>

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "apps/cli/complete.h"
#include "apps/cli/report.h"
#include "apps/input/fields.h"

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

enum exit_status complain(enum exit_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fflush(stdout);
    (void)fputs("pimrt: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    return status;
}

void out_of_memory(void)
{
    exit((int)complain(EXIT_RUN_FAILED, "out of memory"));
}

void machine_options_add(struct machine_options *options, const char *key, const char *value)
{
    const size_t used = options->pairs ? strlen(options->pairs) : 0;
    char *pairs = realloc(options->pairs, used + strlen(key) + 2 * strlen(value) + sizeof "=\"\" ");
    if (!pairs)
        out_of_memory();
    char *end = stpcpy(stpcpy(pairs + used, key), "=\"");
    for (; *value; value++) {
        if (*value == '"' || *value == '\\')
            *end++ = '\\';
        *end++ = *value;
    }
    stpcpy(end, "\" ");
    options->pairs = pairs;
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
        const size_t length = strcspn(arg, "= \t\n\v\f\r");
        if (!length || arg[length] != '=')
            argp_error(state, "--set takes KEY=VALUE, not \"%s\"", arg);
        arg[length] = '\0';
        machine_options_add(options, arg, arg + length + 1);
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
    char *own, *pairs;
    if (asprintf(&own, "stack_report=on %s", defaults ? defaults : "") < 0 ||
        asprintf(&pairs, "%s%s%s", options->pairs ? options->pairs : "", requires,
                 has_traced ? " trace.append=on" : "") < 0)
        out_of_memory();
    pim_machine *machine = pim_open_with_defaults(own, pairs);
    free(own);
    free(pairs);
    pim_setting_info trace;
    if (!machine)
        complain(EXIT_BAD_INPUT, "%s", pim_last_error());
    else if (!pim_setting(machine, "trace", &trace))
        has_traced |= *trace.word != '\0';
    if (machine && options->check_only) {
        report_json(machine, "check", json_object());
        pim_close(machine);
        exit(EXIT_DONE);
    }
    return machine;
}

uint64_t option_integer(const struct argp_state *state, const char *option, const char *text,
                        uint64_t least, uint64_t most)
{
    uint64_t value = 0;
    if (!field_to_natural(text, &value) || value < least || value > most)
        argp_error(state, "%s must be an integer from %" PRIu64 " to %" PRIu64 ", not \"%s\"",
                   option, least, most, text);
    return value;
}

double option_real(const struct argp_state *state, const char *option, const char *text,
                   double least, double most)
{
    double value = 0;
    if (!field_to_real(text, false, &value) || value < least || value > most)
        argp_error(state, "%s must be a number from %g to %g, not \"%s\"", option, least, most,
                   text);
    return value;
}

/* In any letter case, and with or without hyphens and underscores. */
static bool same_name(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "-_");
        b += strspn(b, "-_");
        if (!*a || tolower((unsigned char)*a) != *b)
            return *a == *b;
    }
}

size_t option_choice(const struct argp_state *state, const char *option, const char *text,
                     const char *(*name_at)(size_t index))
{
    complete_choices(name_at);
    char choices[512] = "";
    size_t used = 0;
    for (size_t i = 0; name_at(i); i++) {
        if (same_name(text, name_at(i)))
            return i;
        if (used < sizeof choices)
            used += (size_t)snprintf(choices + used, sizeof choices - used, "%s%s", i ? ", " : "",
                                     name_at(i));
    }
    argp_error(state, "%s must be one of %s; not \"%s\"", option, choices, text);
    return 0;
}

size_t option_counts(const struct argp_state *state, const char *option, char *text, uint32_t most,
                     uint32_t *counts, size_t room)
{
    size_t used = 0;
    for (const char *item; (item = strsep(&text, ","));) {
        if (used == room)
            argp_error(state, "%s takes at most %zu counts", option, room);
        counts[used++] = (uint32_t)option_integer(state, option, item, 1, most);
    }
    return used;
}
