/* Finding mistakes in a sweep before any of its jobs starts. */
#ifndef PIMRT_APPS_CLI_SWEEP_CHECK_H
#define PIMRT_APPS_CLI_SWEEP_CHECK_H

#include "apps/cli/sweep/plan.h"

/*
 * Gives @p plan its @p words to run, learns each key's kind and the clock, and has the command
 * judge each value, with the other keys at their first. It prints what is wrong.
 */
enum exit_status check_plan(struct plan *plan, char *const *words);

#endif
