/* A program that reads and writes files with no name, so that many can run and no pipe fills up. */
#ifndef PIMRT_APPS_CLI_CHILD_H
#define PIMRT_APPS_CLI_CHILD_H

#include <stdbool.h>

#include "apps/cli/process.h"

/* The exit status of a child whose program could not be run. */
enum { CHILD_NOT_STARTED = 127 };

struct child {
    pid_t id;
    FILE *streams[3];
};

/* It does not outlive the caller. @p input may be NULL. @return false with errno set. */
bool child_start(struct child *child, char *const *argv, const char *input);

/* What an ended child wrote to STDOUT_FILENO or STDERR_FILENO. The caller frees it. */
char *child_text(const struct child *child, int stream);

void child_close(struct child *child);

#endif
