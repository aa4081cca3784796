#include "emu/engine/host/tasks.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { THREADS_FIELD = 18 }; /* Of /proc/self/stat, counted from the one after the name. */

bool read_kernel_file(const char *path, char *text, size_t size)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const ssize_t length = read(descriptor, text, size - 1);
    close(descriptor);
    text[length > 0 ? length : 0] = '\0';
    return length > 0;
}

pid_t task_self(void)
{
    return (pid_t)syscall(SYS_gettid);
}

enum task_activity task_activity(pid_t task, const void *own_lock)
{
    char path[64], text[48], *argument;
    (void)snprintf(path, sizeof path, "/proc/self/task/%d/syscall", (int)task);
    if (!read_kernel_file(path, text, sizeof text))
        return TASK_UNKNOWN;
    if (!strncmp(text, "running", strlen("running")))
        return TASK_COMPUTES;
    const long call = strtol(text, &argument, 10);
    if (call == SYS_futex)
        return strtoull(argument, NULL, 16) == (uintptr_t)own_lock ? TASK_COMPUTES
                                                                   : TASK_AWAITS_THREAD;
    if (call == SYS_nanosleep || call == SYS_clock_nanosleep)
        return TASK_SLEEPS;
    return call < 0 ? TASK_UNKNOWN : TASK_IN_SYSTEM_CALL;
}

uint32_t task_count(void)
{
    char text[512];
    const char *field =
        read_kernel_file("/proc/self/stat", text, sizeof text) ? strrchr(text, ')') : NULL;
    for (int i = 0; field && i < THREADS_FIELD; i++)
        field = strchr(field + 1, ' ');
    return field ? (uint32_t)strtoul(field, NULL, 10) : 0;
}
