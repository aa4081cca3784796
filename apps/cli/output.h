/* A result file that appears whole or not at all. */
#ifndef PIMRT_APPS_CLI_OUTPUT_H
#define PIMRT_APPS_CLI_OUTPUT_H

#include "apps/cli/cli.h"

/* Checks, before a long run, that @p path can be written. NULL passes. */
enum exit_status output_check(const char *path);

/* Has @p write fill the file, which then replaces any at @p path. NULL writes nothing. */
enum exit_status output_write(const char *path, void (*write)(FILE *file, const void *arg),
                              const void *arg);

#endif
