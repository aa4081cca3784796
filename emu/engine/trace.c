#include "emu/engine/trace.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "emu/engine/core.h"
#include "emu/engine/host/thread.h"

#define HEAD "{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
/* Every other event ends in a comma, so the last is one that changes nothing. */
#define LAST_EVENT                                                                                 \
    "{\"ph\":\"M\",\"name\":\"process_sort_index\",\"pid\":1,\"args\":{\"sort_index\":0}}"
#define TAIL(count) LAST_EVENT "],\"machines\":" count "}\n"
#define TIME "%" PRIu64 ".%03" PRIu64 /* In microseconds, whatever the locale. */
#define SPLIT(ns) (ns) / 1000, (ns) % 1000

enum { BUFFER_BYTES = 1 << 20, TAIL_BYTES = sizeof TAIL("0123456789") - 1 };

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
    char buffer[BUFFER_BYTES];
};

static void check(struct trace *trace, bool succeeded)
{
    if (!succeeded && !trace->error)
        trace->error = errno ? errno : EIO;
}

PRINTF_LIKE(2, 3) static void put(struct trace *trace, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = trace->error ? 0 : vfprintf(trace->file, format, arguments);
    va_end(arguments);
    check(trace, length >= 0);
    trace->bytes += length > 0 ? (uint64_t)length : 0;
}

/* Takes the tail off. Another machine may have added to the file since this one last wrote. */
static void resume(struct trace *trace)
{
    char tail[TAIL_BYTES + 1] = "";
    const int descriptor = fileno(trace->file);
    const off_t end = lseek(descriptor, 0, SEEK_END);
    trace->writing = true;
    if (end <= 0) {
        put(trace, HEAD);
        return;
    }
    const char *count = pread(descriptor, tail, TAIL_BYTES, end - TAIL_BYTES) == TAIL_BYTES
                            ? strstr(tail, "\"machines\":")
                            : NULL;
    errno = EINVAL;
    check(trace,
          count && !ftruncate(descriptor, end - TAIL_BYTES) && !fseeko(trace->file, 0, SEEK_END));
    trace->machines = count ? (uint32_t)strtoul(strchr(count, ':') + 1, NULL, 10) : 0;
    trace->bytes = (uint64_t)end;
}

static void finish(struct trace *trace)
{
    if (trace->writing)
        put(trace, TAIL("%10" PRIu32), trace->machines);
    trace->writing = false;
}

/* A name that was meant as an input must not cost its file. @return 0, EEXIST or ESPIPE. */
static int objection(const struct engine_config *config)
{
    struct stat status;
    char head[sizeof HEAD] = "";
    if (stat(config->trace, &status))
        return 0;
    if (!S_ISREG(status.st_mode) || !status.st_size)
        return S_ISFIFO(status.st_mode) && config->trace_append ? ESPIPE : 0;
    const int descriptor = open(config->trace, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    const bool is_trace = read(descriptor, head, sizeof head - 1) > 0 && !strcmp(head, HEAD);
    close(descriptor);
    return is_trace ? 0 : EEXIST;
}

struct trace *trace_open(struct engine *engine)
{
    const struct engine_config *config = &engine->config;
    if ((errno = objection(config)))
        return NULL;
    const int flags = O_CREAT | O_CLOEXEC | (config->trace_append ? 0 : O_TRUNC);
    struct stat status;
    struct trace *trace = calloc(1, sizeof *trace);
    /* To read a pipe as well would hide that its real reader has gone. */
    const bool regular = stat(config->trace, &status) || S_ISREG(status.st_mode);
    const int descriptor =
        trace ? open(config->trace, flags | (regular ? O_RDWR : O_WRONLY), 0666) : -1;
    if (descriptor < 0 || !(trace->file = fdopen(descriptor, "w"))) {
        if (descriptor >= 0)
            close(descriptor);
        free(trace);
        return NULL;
    }
    trace->engine = engine;
    trace->seekable = regular;
    pthread_mutex_init(&trace->lock, NULL);
    (void)setvbuf(trace->file, trace->buffer, _IOFBF, sizeof trace->buffer);
    resume(trace);
    const int error = trace_rest(trace);
    if (!error)
        return trace;
    trace_close(trace);
    errno = error;
    return NULL;
}

int trace_rest(struct trace *trace)
{
    pthread_mutex_lock(&trace->lock);
    if (trace->seekable)
        finish(trace);
    check(trace, !fflush(trace->file));
    const int error = trace->error;
    pthread_mutex_unlock(&trace->lock);
    return error;
}

void trace_close(struct trace *trace)
{
    if (!trace)
        return;
    finish(trace);
    (void)fclose(trace->file);
    pthread_mutex_destroy(&trace->lock);
    free(trace);
}

static void name_track(struct trace *trace, const struct agent *agent)
{
    if (!trace->named[agent->id])
        put(trace,
            "{\"ph\":\"M\",\"name\":\"thread_name\",\"pid\":%" PRIu32
            ",\"tid\":%d,\"args\":{\"name\":\"%s %" PRIu32 "\"}},\n",
            trace->machine, agent->id + 1, agent->type->name, agent->index);
    trace->named[agent->id] = true;
}

/* Takes the lock. @return Whether there is room for an event of @p agent at @p ns. */
static bool begin(struct trace *trace, const struct agent *agent, uint64_t ns)
{
    pthread_mutex_lock(&trace->lock);
    trace->cancellation = cancellation_suspend();
    if (!trace->writing)
        resume(trace);
    if (!trace->machine) {
        trace->machine = ++trace->machines;
        put(trace,
            "{\"ph\":\"M\",\"name\":\"process_name\",\"pid\":%" PRIu32
            ",\"args\":{\"name\":\"machine\"}},\n",
            trace->machine);
    }
    if (trace->bytes >> 20 < trace->engine->config.trace_limit_mb) {
        name_track(trace, agent);
        return true;
    }
    if (!trace->dropped++)
        put(trace,
            "{\"ph\":\"i\",\"s\":\"p\",\"name\":\"cut at trace.limit_mb\",\"pid\":%" PRIu32
            ",\"ts\":" TIME "},\n",
            trace->machine, SPLIT(ns));
    return false;
}

static void end(struct trace *trace)
{
    const int error = trace->error;
    cancellation_resume(trace->cancellation);
    pthread_mutex_unlock(&trace->lock);
    if (error)
        trace_fail(trace->engine, error);
}

void trace_fail(struct engine *engine, int error)
{
    engine_fail(engine, PIM_ESYSTEM, "cannot write the trace %.1000s: %s", engine->config.trace,
                strerror(error));
}

/* Perfetto counts in nanoseconds. With whole ones, slices either nest or do not touch. */
static uint64_t whole_ns(const struct agent *agent, uint64_t ps)
{
    return (uint64_t)agent_now_ns(agent, ps);
}

static const char *message_name(const struct agent *from, const struct agent *to,
                                const struct message *message)
{
    const struct agent *receiver = to->type->relays ? to->engine->agents[message->final] : to;
    const struct agent *sender = from->type->relays ? to->engine->agents[message->from] : from;
    if (receiver->type->name_message)
        return receiver->type->name_message(message, true);
    return sender->type->name_message ? sender->type->name_message(message, false) : "unpark";
}

static void put_end(struct trace *trace, const struct agent *agent, uint64_t ns, const char *name,
                    bool sends, const struct agent *peer)
{
    put(trace,
        "{\"ph\":\"X\",\"cat\":\"%s\",\"name\":\"%s\",\"pid\":%" PRIu32 ",\"tid\":%d,\"ts\":" TIME
        ",\"dur\":0.001,\"args\":{\"%s\":\"%s %" PRIu32 "\"}},\n"
        "{\"ph\":%s,\"cat\":\"message\",\"name\":\"%s\",\"id\":%" PRIu64 ",\"pid\":%" PRIu32
        ",\"tid\":%d,\"ts\":" TIME "},\n",
        sends ? "send" : "receive", name, trace->machine, agent->id + 1, SPLIT(ns),
        sends ? "to" : "from", peer->type->name, peer->index,
        sends ? "\"s\"" : "\"f\",\"bp\":\"e\"", name,
        ((uint64_t)(trace->machine - 1) << 32) + trace->flows, trace->machine, agent->id + 1,
        SPLIT(ns));
}

void trace_message(const struct agent *from, const struct agent *to, const struct message *message)
{
    struct trace *trace = from->engine->trace;
    const uint64_t sent_ns = whole_ns(from, from->now_ps);
    const char *name = message_name(from, to, message);
    if (begin(trace, from, sent_ns)) {
        trace->flows++;
        name_track(trace, to);
        put_end(trace, from, sent_ns, name, true, to);
        put_end(trace, to, later_of(sent_ns, whole_ns(from, message->arrival_ps)), name, false,
                from);
    }
    end(trace);
}

void trace_wait(const struct agent *core, const char *what, double start_ns)
{
    struct trace *trace = core->engine->trace;
    const uint64_t start = (uint64_t)start_ns, now = whole_ns(core, core->now_ps);
    if (now <= start)
        return;
    if (begin(trace, core, now))
        put(trace,
            "{\"ph\":\"X\",\"cat\":\"wait\",\"name\":\"waits for %s\",\"pid\":%" PRIu32
            ",\"tid\":%d,\"ts\":" TIME ",\"dur\":" TIME "},\n",
            what, trace->machine, core->id + 1, SPLIT(start), SPLIT(now - start));
    end(trace);
}

void trace_write_counter(const struct agent *agent, const char *name, uint64_t value)
{
    struct trace *trace = agent->engine->trace;
    const uint64_t now = whole_ns(agent, agent->now_ps);
    if (begin(trace, agent, now))
        put(trace,
            "{\"ph\":\"C\",\"name\":\"%s %" PRIu32 "\",\"pid\":%" PRIu32 ",\"ts\":" TIME
            ",\"args\":{\"%s\":%" PRIu64 "}},\n",
            agent->type->name, agent->index, trace->machine, SPLIT(now), name, value);
    end(trace);
}

uint64_t trace_dropped(struct trace *trace)
{
    pthread_mutex_lock(&trace->lock);
    const uint64_t dropped = trace->dropped;
    pthread_mutex_unlock(&trace->lock);
    return dropped;
}
