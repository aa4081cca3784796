/* The files that pimrt reproduce leaves in its folder. */
#ifndef PIMRT_APPS_CLI_REPRODUCE_FILES_H
#define PIMRT_APPS_CLI_REPRODUCE_FILES_H

#include "apps/cli/cli.h"
#include "apps/cli/reproduce/results.h"

enum { FINDING_JSON_FLAGS = JSON_REAL_PRECISION(6) };

/* Makes @p folder, and checks before the long run that it can be written. */
enum exit_status reproduce_files_check(const char *folder);

/* Draws the charts, and writes them, report.html and claims.json. */
enum exit_status reproduce_files_write(const char *folder, struct results *results);

#endif
