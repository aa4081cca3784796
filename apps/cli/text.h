/* Strings and lists of them. Running out of memory ends the program. */
#ifndef PIMRT_APPS_CLI_TEXT_H
#define PIMRT_APPS_CLI_TEXT_H

#include <jansson.h>

#include "apps/cli/cli.h"

/* @return @p made, unless it is NULL. */
__attribute__((returns_nonnull)) void *allocated(void *made);

/* The caller frees the result. */
__attribute__((format(printf, 1, 2), returns_nonnull)) char *formatted(const char *format, ...);

/* A list that owns its words. Unless it is empty it ends with NULL, as exec wants. */
struct words {
    char **at;
    size_t count;
};

void words_add(struct words *words, const char *word);

/* As words_add(), but takes over @p word. */
void words_take(struct words *words, char *word);

void words_free(struct words *words);

/* Writes @p text as one word of a shell command. */
void write_shell_word(FILE *file, const char *text);

/* A JSON string of any bytes. NUL becomes '?', as does all beyond ASCII unless it is UTF-8. */
json_t *json_of_bytes(const char *bytes, size_t length);

#endif
