/* Telling the user that a sweep's points were not all run by this version of pimrt. */
#ifndef PIMRT_APPS_CLI_SWEEP_VERSIONS_H
#define PIMRT_APPS_CLI_SWEEP_VERSIONS_H

#include "apps/cli/sweep/journal.h"

/* Before jobs start, while the user can still choose: warns if they would join another's points. */
void versions_warn_of_resuming(const struct journal *journal);

/* Once the rows are written: warns if any comes from another version. */
void versions_warn_of_rows(const struct journal *journal);

#endif
