/* A sweep's rows as CSV. */
#ifndef PIMRT_APPS_CLI_SWEEP_CSV_H
#define PIMRT_APPS_CLI_SWEEP_CSV_H

#include "apps/cli/sweep/journal.h"

/* Writes every point, with a column such as "result.ops_per_s" for each key of any run. */
void csv_write(FILE *file, struct journal *journal);

#endif
