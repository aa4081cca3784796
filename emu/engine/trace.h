/*
 * A machine's events as Chrome's JSON, which Perfetto opens. They are written as they happen, so
 * the memory is one buffer. The file has its closing bracket only while the machine is at rest.
 */
#ifndef PIMRT_EMU_ENGINE_TRACE_H
#define PIMRT_EMU_ENGINE_TRACE_H

#include "emu/engine/engine.h"

/* Opens engine->config.trace. @return NULL, with errno set, on failure. */
struct trace *trace_open(struct engine *engine);

/* Completes the file, until the next event. @return 0, or the errno value of any failed write. */
int trace_rest(struct trace *trace);
void trace_close(struct trace *trace);

/* In the child of a fork(): drops the copy of the buffer, which exit() would write again. */
void trace_disown(struct trace *trace);

/* Fails the machine for a write that gave @p error. */
void trace_fail(struct engine *engine, int error);

/* Any worker may call these, for its own agents. @p message has its arrival set. */
COLD void trace_message(const struct agent *from, const struct agent *to,
                        const struct message *message);
COLD void trace_wait(const struct agent *core, const char *what, double start_ns);
COLD void trace_write_counter(const struct agent *agent, const char *name, uint64_t value);

static inline void trace_counter(const struct agent *agent, const char *name, uint64_t value)
{
    if (UNLIKELY(agent->engine->trace))
        trace_write_counter(agent, name, value);
}

/* The events that came after the file had reached its limit. */
uint64_t trace_dropped(struct trace *trace);

#endif
