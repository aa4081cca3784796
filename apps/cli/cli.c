#include "apps/cli/cli.h"

#include <stdarg.h>
#include <stdlib.h>

enum exit_status complain(enum exit_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)fflush(stdout);
    (void)fputs("pimrt: ", stderr);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
    va_end(arguments);
    return status;
}

void out_of_memory(void)
{
    exit((int)complain(EXIT_RUN_FAILED, "out of memory"));
}

void *allocated(void *made)
{
    if (!made)
        out_of_memory();
    return made;
}

char *formatted(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return allocated(length < 0 ? NULL : text);
}
