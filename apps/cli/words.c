#include "apps/cli/words.h"

#include <stdlib.h>
#include <string.h>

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
