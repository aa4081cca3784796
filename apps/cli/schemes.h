/* Running an NDP workload under one synchronization scheme, or under each with --compare. */
#ifndef PIMRT_APPS_CLI_SCHEMES_H
#define PIMRT_APPS_CLI_SCHEMES_H

#include "apps/cli/compare.h"

/* As a command's argp children; its first child input must be a zeroed struct compare_options. */
extern const struct argp_child scheme_argp_children[];

/*
 * Opens a machine from the ndp preset for each scheme. With --compare and no --json, the runs
 * should print nothing, and a table under @p title compares them.
 */
enum exit_status schemes_run(const struct compare_options *options, const char *title,
                             compare_step *run, void *arg);

#endif
