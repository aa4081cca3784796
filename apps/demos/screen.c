#include "apps/demos/screen.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PARAGRAPH_BYTES = 1024, PARAGRAPH_WIDTH = 92 };

#define FORMAT_INTO(text, format)                                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        (void)vsnprintf(text, sizeof(text), format, arguments);                                    \
        va_end(arguments);                                                                         \
    } while (0)

static bool has_colour(void)
{
    const char *terminal = getenv("TERM"), *refusal = getenv("NO_COLOR");
    return terminal && strcmp(terminal, "dumb") != 0 && !(refusal && *refusal) &&
           isatty(STDOUT_FILENO);
}

int screen_put(enum ink ink, const char *format, ...)
{
    static const char *const codes[] = {[INK_STRONG] = "1",
                                        [INK_FAINT] = "2",
                                        [INK_WRONG] = "1;31",
                                        [INK_RIGHT] = "1;32",
                                        [INK_NEW] = "1;36"};
    char text[PARAGRAPH_BYTES];
    FORMAT_INTO(text, format);
    if (ink != INK_PLAIN && *text && has_colour())
        printf("\033[%sm%s\033[0m", codes[ink], text);
    else
        (void)fputs(text, stdout);
    return (int)strlen(text);
}

/* How much of @p text goes on a line of @p width. */
static int fitting(const char *text, int width)
{
    if (strlen(text) <= (size_t)width)
        return (int)strlen(text);
    const char *space = memrchr(text, ' ', (size_t)width + 1);
    return space && space > text ? (int)(space - text) : width;
}

static void add_wrapped(struct cell *cell, enum ink ink, const char *text)
{
    for (; *text && cell->count < CELL_LINES; cell->count++) {
        const int length = fitting(text, cell->width);
        cell->lines[cell->count].ink = ink;
        (void)snprintf(cell->lines[cell->count].text, sizeof cell->lines->text, "%.*s", length,
                       text);
        text += length;
        text += strspn(text, " ");
    }
}

void cell_add(struct cell *cell, enum ink ink, const char *format, ...)
{
    char text[PARAGRAPH_BYTES];
    FORMAT_INTO(text, format);
    add_wrapped(cell, ink, text);
}

void screen_say(enum ink ink, const char *format, ...)
{
    char text[PARAGRAPH_BYTES];
    struct cell cell = {PARAGRAPH_WIDTH};
    FORMAT_INTO(text, format);
    add_wrapped(&cell, ink, text);
    screen_row(&cell, 1);
}

void screen_title(const char *title)
{
    const int width = screen_put(INK_STRONG, "%s", title);
    putchar('\n');
    for (int i = 0; i < width; i++)
        putchar('=');
    putchar('\n');
}

void screen_heading(const char *format, ...)
{
    char text[PARAGRAPH_BYTES];
    FORMAT_INTO(text, format);
    putchar('\n');
    screen_put(INK_STRONG, "%s", text);
    putchar('\n');
}

void screen_row(const struct cell *cells, size_t count)
{
    unsigned height = 0;
    for (size_t i = 0; i < count; i++)
        height = cells[i].count > height ? cells[i].count : height;
    for (unsigned line = 0; line < height; line++) {
        int gap = ROW_INDENT;
        for (const struct cell *cell = cells; cell < cells + count; cell++) {
            if (cell > cells) {
                printf("%*s", gap + 1, "");
                gap = screen_put(INK_FAINT, "|");
            }
            if (line < cell->count) {
                printf("%*s", gap, "");
                gap = -screen_put(cell->lines[line].ink, "%s", cell->lines[line].text);
            }
            gap += cell->width;
        }
        putchar('\n');
    }
}

void screen_rule(const struct cell *cells, size_t count)
{
    char dashes[SCREEN_WIDTH];
    memset(dashes, '-', sizeof dashes);
    printf("%*s", ROW_INDENT, "");
    for (size_t i = 0; i < count; i++)
        screen_put(INK_FAINT, "%s%.*s", i ? "-+-" : "", cells[i].width, dashes);
    putchar('\n');
}
