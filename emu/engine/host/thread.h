/* Threads of the library's own. */
#ifndef PIMRT_EMU_ENGINE_HOST_THREAD_H
#define PIMRT_EMU_ENGINE_HOST_THREAD_H

#include <pthread.h>
#include <signal.h>

#include "emu/engine/host/timer.h"

/*
 * A thread that is cancelled within the library would leave its locks held.
 * @return What to resume.
 */
static inline int cancellation_suspend(void)
{
    int before;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
    return before;
}

static inline void cancellation_resume(int before)
{
    pthread_setcancelstate(before, NULL);
}

/* Makes a condition variable for condition_wait_for(). */
static inline void condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

/* @return false if the time ran out. */
static inline bool condition_wait_for(pthread_cond_t *condition, pthread_mutex_t *lock,
                                      uint64_t timeout_ns)
{
    const uint64_t until_ns = clock_ns(CLOCK_MONOTONIC) + timeout_ns;
    const struct timespec until = {(time_t)(until_ns / 1000000000), (long)(until_ns % 1000000000)};
    return !pthread_cond_timedwait(condition, lock, &until);
}

/* As pthread_create(), but signals sent to the process go to the program's own threads. */
static inline int thread_start(pthread_t *thread, void *(*body)(void *), void *arg)
{
    sigset_t blocked, before;
    sigemptyset(&blocked);
    static const int outside[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM,
                                  SIGUSR1, SIGUSR2, SIGCHLD, SIGWINCH};
    for (size_t i = 0; i < sizeof outside / sizeof *outside; i++)
        sigaddset(&blocked, outside[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    const int error = pthread_create(thread, NULL, body, arg);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return error;
}

#endif
