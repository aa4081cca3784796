/* Rows of fields, after any comments, titles and column names. Blank rows are passed over. */
#ifndef PIMRT_APPS_INPUT_TABLE_H
#define PIMRT_APPS_INPUT_TABLE_H

#include "apps/input/fields.h"
#include "apps/input/input.h"

enum { NO_COLUMN = MOST_FIELDS };

/* Set the first three members and zero the rest. */
struct text_table {
    struct input *input;
    /* Whether a line before the first row is that row, and not a title or the column names. */
    bool (*is_row)(const struct fields *fields);
    bool has_empty_cells; /* Two tabs in a row then enclose one, and do not just align. */

    char separator;
    uint64_t first_row_line; /* 0 until then. */
    unsigned headings;
    char *heading;        /* The last line before the first row. */
    struct fields names;  /* Its fields, if it has the shape of the rows; otherwise none. */
    uint32_t title_words; /* If it has not, how many of names.at are still set. */
    struct fields row;
};

/* The text of @p line if it is a comment, from its # or % on; otherwise NULL. */
const char *text_comment(const char *line);

/*
 * Takes a line that is no comment.
 * @return Whether table->row now holds a row; false also on failure.
 */
bool text_table_take(struct text_table *table, char *line);

/* Reads on to the next row. @return false at the end, or on failure. */
bool text_table_next(struct text_table *table);

void text_table_free(struct text_table *table);

/* The column with one of @p names, which end in NULL, in any letter case; or NO_COLUMN. */
uint32_t text_table_column(const struct text_table *table, const char *const *names);

/* Whether @p text is one of @p words, which end in NULL, in any letter case. */
bool text_is_one_of(const char *text, const char *const *words);

/* An is_row for tables that start with numbers. */
bool text_starts_with_number(const struct fields *fields);

#endif
