#include "runtime/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/client.h"

static _Thread_local char thread_error[FAILURE_TEXT_BYTES];

/* Fibers share a thread, so each keeps its own text. An attached thread's outlives its core. */
static struct client *fiber_client(void)
{
    return thread_is_attached() ? NULL : (struct client *)running_core;
}

const char *pim_last_error(void)
{
    const struct client *client = fiber_client();
    if (!client)
        return thread_error;
    return client->error ? client->error : "";
}

void error_set(const char *format, ...)
{
    char text[FAILURE_TEXT_BYTES]; /* An argument may be the last error itself. */
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct client *client = fiber_client();
    if (client) {
        free(client->error);
        client->error = strdup(text);
    } else {
        memcpy(thread_error, text, strlen(text) + 1);
    }
}

int error_from_engine(const struct engine *engine)
{
    return FAIL(engine_failure(engine), "%s", engine->failure_text);
}
