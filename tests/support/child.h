/* Running part of a test in a process of its own, which may exit, crash or hang. */
#ifndef PIMRT_TESTS_SUPPORT_CHILD_H
#define PIMRT_TESTS_SUPPORT_CHILD_H

struct child_outcome {
    int status;      /* As from waitpid(). */
    char said[4096]; /* On standard error. */
};

/* Exits with what @p body returns. An alarm ends the child after a minute. */
struct child_outcome run_in_child(int (*body)(void *arg), void *arg);

#endif
