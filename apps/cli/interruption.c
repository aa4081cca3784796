#include "apps/cli/interruption.h"

#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const char *_Atomic draft;
static atomic_int trace = -1;

static void clean_up(int number)
{
    const char *path = draft;
    const off_t trace_bytes = lseek(trace, 0, SEEK_END) - (off_t)(sizeof "}\n" - 1);
    if (path)
        unlink(path);
    /* A closed pipe is met after a run, in printing it, and is no reason to doubt its trace. */
    if (trace_bytes > 0 && number != SIGPIPE)
        (void)!ftruncate(trace, trace_bytes);
    (void)raise(number);
    _exit(128 + number); /* A container's first process ignores it. */
}

static void watch(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    const struct sigaction once = {.sa_handler = clean_up,
                                   .sa_flags = (int)(SA_RESETHAND | SA_NODEFER)};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        struct sigaction before;
        if (!sigaction(numbers[i], NULL, &before) && before.sa_handler == SIG_DFL)
            sigaction(numbers[i], &once, NULL);
    }
}

void interruption_removes(const char *path)
{
    draft = path;
    watch();
}

void interruption_cuts_trace(const char *path)
{
    trace = open(path, O_WRONLY | O_CLOEXEC);
    watch();
}
