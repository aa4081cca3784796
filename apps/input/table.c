#include "apps/input/table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_HEADINGS = 3 };

static bool is_spreadsheet_error(const char *text)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (!strncasecmp(text, errors[i], strlen(errors[i])))
            return true;
    return false;
}

const char *text_comment(const char *line)
{
    line += strspn(line, " \t\"");
    return (*line == '#' && !is_spreadsheet_error(line)) || *line == '%' ? line : NULL;
}

bool text_is_one_of(const char *text, const char *const *words)
{
    while (*words && strcasecmp(text, *words) != 0)
        words++;
    return *words != NULL;
}

bool text_starts_with_number(const struct fields *fields)
{
    double number;
    for (uint32_t i = 0; i < fields->count && i < 2; i++)
        if (field_to_real(fields->at[i], true, &number))
            return true;
    return false;
}

static char separator_of(const struct text_table *table, const char *line)
{
    const char separator = fields_separator(line);
    if (separator == '\t' && !table->has_empty_cells)
        return ' ';
    return separator;
}

static size_t tabs_in(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\t';
    return count;
}

/* Settles the separator and the names from the first row, which is @p line. */
static void start_rows(struct text_table *table, const char *line)
{
    table->first_row_line = input_line_number(table->input);
    if (!table->heading)
        return;
    char above = separator_of(table, table->heading);
    double number;
    /* Tabs that match those between the names are not there to align. */
    if (tabs_in(line) && tabs_in(line) == tabs_in(table->heading))
        above = table->separator = '\t';
    const bool both_quoted = *line == '"' && *table->heading == '"';
    /* Under a single name, "1,5" is one number. */
    if (table->has_empty_cells && above == ' ' && table->separator == ',' &&
        field_to_real(line, true, &number) && !strchr(table->heading, ' '))
        table->separator = ' ';
    if (above == table->separator)
        fields_split(table->heading, fields_separator(table->heading), &table->names);
    /* R writes its rows' numbers first, in quotes, and gives them no name. */
    struct fields *names = &table->names;
    if (both_quoted && names->total && names->total + 1 == table->row.total &&
        names->total < MOST_FIELDS) {
        memmove(names->at + 1, names->at, names->total++ * sizeof *names->at);
        names->at[0] = strchr(names->at[1], '\0');
        names->count++;
    }
}

/* @return Whether @p line is the first row. */
static bool take_before_rows(struct text_table *table, const char *line)
{
    char *copy = strdup(line);
    if (!copy)
        return input_fail(table->input, "out of memory");
    table->separator = separator_of(table, line);
    fields_split(copy, table->separator, &table->row);
    const bool blank = !table->row.count;
    const bool is_row = !blank && (table->headings == MOST_HEADINGS || table->is_row(&table->row));
    if (is_row) {
        start_rows(table, line);
    } else if (!blank) {
        table->headings++;
        free(table->heading);
        table->heading = memcpy(copy, line, strlen(line) + 1);
        return false;
    }
    free(copy);
    return is_row;
}

bool text_table_take(struct text_table *table, char *line)
{
    char *remark = strchr(line, '#');
    const bool in_cell = remark && (table->separator ? table->separator != ' '
                                                     : line + strcspn(line, ",;|") < remark);
    if (remark && !in_cell && remark > line && strchr(" \t", remark[-1]) &&
        (!remark[1] || remark[1] == ' ') && !strchr(line, '"'))
        *remark = '\0';
    const bool is_first = !table->first_row_line;
    if (is_first && !take_before_rows(table, line))
        return false;
    fields_split(line, table->separator, &table->row);
    if (table->row.total > MOST_FIELDS)
        return input_fail(table->input, "more than the limit of %d columns", MOST_FIELDS);
    if (is_first &&
        (table->names.count > table->row.total || table->names.total < table->row.count)) {
        table->title_words = table->names.count;
        table->names.count = table->names.total = 0;
    }
    return table->row.count > 0;
}

bool text_table_next(struct text_table *table)
{
    for (char *line; (line = input_line(table->input));)
        if (!text_comment(line) && text_table_take(table, line))
            return true;
    return false;
}

void text_table_free(struct text_table *table)
{
    free(table->heading);
}

uint32_t text_table_column(const struct text_table *table, const char *const *names)
{
    for (uint32_t column = 0; column < table->names.count; column++)
        if (text_is_one_of(table->names.at[column], names))
            return column;
    return NO_COLUMN;
}
