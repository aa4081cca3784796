/* A trace's file, which several machines may add to in turn. */
#ifndef PIMRT_EMU_ENGINE_TRACE_FILE_H
#define PIMRT_EMU_ENGINE_TRACE_FILE_H

#include <stdio.h>

#include "emu/engine/trace.h"

enum { TRACE_BUFFER_BYTES = 1 << 20 };

struct trace {
    struct engine *engine;
    pthread_mutex_t lock; /* Guards the rest. */
    FILE *file;
    bool seekable;
    bool writing;     /* The file lacks its tail. */
    uint32_t machine; /* Its process id in the file, from its first event on. */
    uint32_t machines;
    int error, cancellation;
    uint64_t bytes, flows, dropped;
    bool named[MAX_AGENTS];
    char buffer[TRACE_BUFFER_BYTES];
};

/* Call these under the lock. A failure is left in trace->error. */

/* Takes the tail off, so that events can follow. */
void trace_resume(struct trace *trace);
PRINTF_LIKE(2, 3) void trace_put(struct trace *trace, const char *format, ...);

#endif
