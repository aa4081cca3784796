/* What the kernel says of this process's threads. Nothing here allocates. */
#ifndef PIMRT_EMU_ENGINE_HOST_TASKS_H
#define PIMRT_EMU_ENGINE_HOST_TASKS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

enum task_activity {
    TASK_UNKNOWN,
    TASK_COMPUTES,
    TASK_AWAITS_THREAD, /* On a mutex, a condition variable, a barrier or a join. */
    TASK_SLEEPS,
    TASK_IN_SYSTEM_CALL, /* Any other. */
};

/* Reads the start of a small file of /proc or /sys as a string. @return Whether there was any. */
bool read_kernel_file(const char *path, char *text, size_t size);

pid_t task_self(void);

/* A wait for @p own_lock, which the caller holds, is the caller's doing and counts as computing. */
enum task_activity task_activity(pid_t task, const void *own_lock);

/* How many threads the process has, or 0 if there is no telling. */
uint32_t task_count(void);

#endif
