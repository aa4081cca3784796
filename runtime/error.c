#include "runtime/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/client.h"

/*
 * A thread's text is on the heap. All of the library's thread-local variables must fit the few
 * hundred bytes that glibc keeps spare for dlopen(), since two of them use the initial-exec model.
 */
static _Thread_local char *thread_text;
static _Thread_local bool thread_text_lost; /* There was no memory to hold it. */

static pthread_key_t text_key; /* Its destructor frees the text. */
static bool has_text_key;

static void free_thread_text(void *text)
{
    free(text);
    thread_text = NULL;
}

static void create_text_key(void)
{
    has_text_key = !pthread_key_create(&text_key, free_thread_text);
}

bool error_reserve(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (thread_text)
        return true;
    pthread_once(&once, create_text_key);
    thread_text = calloc(1, FAILURE_TEXT_BYTES);
    if (thread_text && has_text_key)
        pthread_setspecific(text_key, thread_text);
    return thread_text != NULL;
}

/* Fibers share a thread, so each keeps its own text. An attached thread's outlives its core. */
static struct client *fiber_client(void)
{
    return thread_is_attached() ? NULL : (struct client *)running_core;
}

const char *pim_last_error(void)
{
    const struct client *client = fiber_client();
    if (client)
        return client->error ? client->error : "";
    if (thread_text_lost)
        return "the host has no memory to describe a failure";
    return thread_text ? thread_text : "";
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
        return;
    }
    thread_text_lost = !error_reserve();
    if (!thread_text_lost)
        memcpy(thread_text, text, strlen(text) + 1);
}

int error_from_engine(const struct engine *engine)
{
    return FAIL(engine_failure(engine), "%s", engine->failure_text);
}
