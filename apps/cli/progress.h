/*
 * A progress bar on standard error, drawn only on a terminal and only once a run has taken a while.
 */
#ifndef PIMRT_APPS_CLI_PROGRESS_H
#define PIMRT_APPS_CLI_PROGRESS_H

#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdbool.h>

struct progress {
    _Atomic double share; /* The work sets it, from 0 to 1. */
    const char *label;
    bool shown;
    sem_t finished;
    pthread_t painter;
};

void progress_start(struct progress *progress, const char *label);

/* Takes the bar off the screen. */
void progress_stop(struct progress *progress);

#endif
