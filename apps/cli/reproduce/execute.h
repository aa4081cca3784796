/* Makes the runs that are wanted, each in a child process of this program. */
#ifndef PIMRT_APPS_CLI_REPRODUCE_EXECUTE_H
#define PIMRT_APPS_CLI_REPRODUCE_EXECUTE_H

#include <stdatomic.h>

#include "bench/reproduce/runs.h"

enum { MOST_JOBS = 256 }; /* Each has three open files, of the usual limit of 1,024. */

/*
 * Runs up to @p jobs at once, and fewer if they would take half of the host's memory. It raises
 * @p share from 0 to 1. The first that fails ends the others, and sets runs->problem.
 */
void runs_execute(struct runs *runs, size_t jobs, _Atomic double *share);

/* What a user would type to make @p run again. The caller frees it. */
char *run_command_line(const struct runs *runs, const struct run *run);

#endif
