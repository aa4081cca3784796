/* A program that reads and writes files with no name, so that many can run and no pipe fills up. */
#ifndef PIMRT_APPS_CLI_CHILD_H
#define PIMRT_APPS_CLI_CHILD_H

#include "apps/cli/process.h"
#include "apps/json.h"

struct child {
    pid_t id;
    FILE *streams[3];
};

/*
 * It does not outlive the caller. @p settings are as in struct launch, and @p input may be NULL.
 * @return false with errno set.
 */
bool child_start(struct child *child, char *const *argv, const char *settings, const char *input);
void child_close(struct child *child);

struct capture {
    json_t *output,
        *messages; /* Strings: its standard output if it succeeded, and its standard error. */
    char *failure; /* As from process_failure(). */
};

/* Reads what an ended child wrote, and closes it. It takes over @p failure. */
struct capture child_capture(struct child *child, char *failure);

/* Runs a child to its end. */
struct capture capture_run(char *const *argv, const char *settings, const char *input);
void capture_free(struct capture *capture);

#endif
