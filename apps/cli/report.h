/* Reporting a finished run, to scripts and to people. */
#ifndef PIMRT_APPS_CLI_REPORT_H
#define PIMRT_APPS_CLI_REPORT_H

#include <jansson.h>

#include "apps/cli/cli.h"

/* Prints the run as one line of JSON. It takes over @p result. */
void report_json(const pim_machine *machine, const char *command_name, json_t *result);

/*
 * As json_string(). JSON is UTF-8, and a name or a path need not be; it then has ? for such bytes.
 */
json_t *json_text(const char *text);

/* As json_real(), but whole values are integers, so that scripts can count with them. */
json_t *json_number(double value);

/* As json_real(), but null where @p value is not a positive finite number. */
json_t *json_positive(double value);

/* The value of a statistic, or 0 if there is none of that name. */
double statistic(const pim_machine *machine, const char *name);

enum { CLOCK_TEXT_BYTES = 96, QUANTITY_BYTES = 24 };

/* The clock that ran and how well it kept time, such as "native, dilation 12, faithful". */
const char *describe_clock(const pim_machine *machine, char text[CLOCK_TEXT_BYTES]);

/*
 * Explains on standard error if a run that injected latency was not faithful, or lost trace events.
 */
void warn_if_unfaithful(const pim_machine *machine);

/* Three figures and a prefix, such as "8.70 M"; "-" where @p value is not positive and finite. */
const char *format_quantity(double value, char text[QUANTITY_BYTES]);

/* Likewise for a time, such as "1.84 ms". */
const char *format_time(double ns, char text[QUANTITY_BYTES]);

#define QUANTITY(value) format_quantity(value, (char[QUANTITY_BYTES]){0})
#define TIME(ns) format_time(ns, (char[QUANTITY_BYTES]){0})
#define CLOCK(machine) describe_clock(machine, (char[CLOCK_TEXT_BYTES]){0})

#endif
