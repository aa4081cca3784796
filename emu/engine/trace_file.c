#include "emu/engine/trace_file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define HEAD "{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
/* Every other event ends in a comma, so the last is one that changes nothing. */
#define LAST_EVENT                                                                                 \
    "{\"ph\":\"M\",\"name\":\"process_sort_index\",\"pid\":1,\"args\":{\"sort_index\":0}}"
#define TAIL(count) LAST_EVENT "],\"machines\":" count "}\n"

enum { TAIL_BYTES = sizeof TAIL("0123456789") - 1 };

static void check(struct trace *trace, bool succeeded)
{
    if (!succeeded && !trace->error)
        trace->error = errno ? errno : EIO;
}

void trace_put(struct trace *trace, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = trace->error ? 0 : vfprintf(trace->file, format, arguments);
    va_end(arguments);
    check(trace, length >= 0);
    trace->bytes += length > 0 ? (uint64_t)length : 0;
}

/* Another machine may have added to the file since this one last wrote. */
void trace_resume(struct trace *trace)
{
    char tail[TAIL_BYTES + 1] = "";
    const int descriptor = fileno(trace->file);
    const off_t end = lseek(descriptor, 0, SEEK_END);
    trace->writing = true;
    if (end <= 0) {
        trace_put(trace, HEAD);
        return;
    }
    const char *count = pread(descriptor, tail, TAIL_BYTES, end - TAIL_BYTES) == TAIL_BYTES &&
                                !strncmp(tail, LAST_EVENT, strlen(LAST_EVENT))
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
        trace_put(trace, TAIL("%10" PRIu32), trace->machines);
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
    trace_resume(trace);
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

void trace_disown(struct trace *trace)
{
    if (trace)
        __fpurge(trace->file);
}
