/* Threads of the library's own. */
#ifndef PIMRT_EMU_ENGINE_HOST_THREAD_H
#define PIMRT_EMU_ENGINE_HOST_THREAD_H

#include <pthread.h>
#include <signal.h>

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
