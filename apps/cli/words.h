/* The words of a command line. Running out of memory ends the program. */
#ifndef PIMRT_APPS_CLI_WORDS_H
#define PIMRT_APPS_CLI_WORDS_H

#include "apps/cli/cli.h"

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

#endif
