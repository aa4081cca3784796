/* Running an NDP workload under one synchronization scheme, or under each in turn with --compare.
 */
#ifndef PIMRT_APPS_CLI_SCHEMES_H
#define PIMRT_APPS_CLI_SCHEMES_H

#include "apps/cli/report.h"

struct scheme_options {
    struct machine_options machine;
    bool compare;
};

/* As a command's argp children; its first child input must be a zeroed struct scheme_options. */
extern const struct argp_child scheme_argp_children[];

/* Prints a verified run as JSON or as a list, or leaves it to the comparison. It takes over @p
 * result. */
void schemes_report(const struct scheme_options *options, const pim_machine *machine,
                    const char *command_name, json_t *result);

/* Runs the workload on a fresh @p machine, and prints its JSON or its own lines. */
typedef enum exit_status scheme_run(pim_machine *machine, void *arg);

/*
 * Opens a machine from the ndp preset for each scheme. With --compare and no --json, the runs
 * should print nothing, and a table under @p title compares them.
 */
enum exit_status schemes_run(const struct scheme_options *options, const char *title,
                             scheme_run *run, void *arg);

#endif
