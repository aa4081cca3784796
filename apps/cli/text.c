#include "apps/cli/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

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

void words_take(struct words *words, char *word)
{
    words->at = allocated(reallocarray(words->at, words->count + 2, sizeof *words->at));
    words->at[words->count++] = word;
    words->at[words->count] = NULL;
}

void words_add(struct words *words, const char *word)
{
    words_take(words, allocated(strdup(word)));
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->at[i]);
    free(words->at);
    *words = (struct words){0};
}

void write_shell_word(FILE *file, const char *text)
{
    (void)fputc('\'', file);
    for (; *text; text++)
        if (*text == '\'')
            (void)fputs("'\\''", file);
        else
            (void)fputc(*text, file);
    (void)fputc('\'', file);
}

json_t *json_of_bytes(const char *bytes, size_t length)
{
    json_t *string = json_stringn(bytes, length);
    const bool utf8 = string != NULL;
    if (utf8 && !memchr(bytes, '\0', length))
        return string;
    json_decref(string);
    char *copy = memcpy(allocated(malloc(length + 1)), bytes, length);
    for (size_t i = 0; i < length; i++)
        if (!copy[i] || (!utf8 && copy[i] & 0x80))
            copy[i] = '?';
    string = json_stringn(copy, length);
    free(copy);
    return allocated(string);
}
