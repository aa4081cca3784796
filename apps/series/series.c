#include "apps/series/series.h"

#include <inttypes.h>
#include <math.h>
#include <pimrt/random.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "apps/input/numbers.h"
#include "apps/input/table.h"

static bool is_gap(const char *field)
{
    static const char *const gaps[] = {"",     "nan",  "-nan", "na", "n/a",
                                       "#n/a", "null", "none", "?",  NULL};
    return text_is_one_of(field, gaps);
}

static bool is_number(const char *field)
{
    double number;
    return field_to_real(field, true, &number);
}

/* A row has a number, a gap, or a timestamp, which is mostly digits. */
static bool is_row(const struct fields *fields)
{
    if (fields->count == 2 && !*fields->at[0] && !strcmp(fields->at[1], "0"))
        return false; /* How pandas names the columns of a series without a name. */
    for (uint32_t i = 0; i < fields->count; i++)
        if (is_number(fields->at[i]) || (*fields->at[i] && is_gap(fields->at[i])) ||
            text_is_one_of(fields->at[i],
                           (const char *const[]){"inf", "-inf", "infinity", "-infinity", NULL}))
            return true;
    return strspn(fields->at[0], "0123456789-/.: ") > strlen(fields->at[0]) / 2;
}

static bool may_hold_values(const struct text_table *table, uint32_t column)
{
    static const char *const times[] = {"",  "timestamp", "time",  "date", "datetime", "epoch",
                                        "t", "ts",        "index", "id",   NULL};
    const char *first = table->row.at[column];
    if (table->names.count)
        return column < table->names.count && !text_is_one_of(table->names.at[column], times) &&
               (is_number(first) || is_gap(first));
    return is_number(first) || (is_gap(first) && column <= table->row.count);
}

static bool refuse_columns(const struct text_table *table, const char *cause, const char *name)
{
    char names[200] = "";
    size_t used = 0;
    for (uint32_t i = 0; i < table->names.count && used < sizeof names; i++)
        used += (size_t)snprintf(names + used, sizeof names - used, "\"%s\", ", table->names.at[i]);
    return input_fail(table->input,
                      "%s%.40s; give --column one of %sthe numbers 1 to %" PRIu32 "%s", cause, name,
                      names, table->row.total,
                      table->separator == ',' && !used
                          ? ", or if that comma is a decimal mark, put a name above the column"
                          : "");
}

static bool choose_column(const struct text_table *table, const char *name, uint32_t *column)
{
    uint64_t number;
    *column = text_table_column(table, (const char *const[]){name ? name : "value", NULL});
    if (*column != NO_COLUMN)
        return true;
    if (name) {
        const bool numbered =
            field_to_natural(name, &number) && number >= 1 && number <= table->row.total;
        *column = numbered ? (uint32_t)number - 1 : 0;
        return numbered || refuse_columns(table, "there is no column ", name);
    }
    uint32_t candidates = 0;
    for (uint32_t i = 0; i < table->row.total; i++) {
        if (may_hold_values(table, i) || table->row.total == 1) {
            *column = i;
            candidates++;
        }
    }
    return candidates == 1 ||
           refuse_columns(
               table, candidates ? "several columns have numbers" : "no column has numbers", "");
}

static bool append(struct time_series *series, struct input *input, double value)
{
    if (series->count == SERIES_MOST_POINTS)
        return input_fail(input, "more than the limit of %d points", SERIES_MOST_POINTS);
    if (!series->values && !(series->values = malloc(SERIES_MOST_POINTS * sizeof *series->values)))
        return input_fail(input, "out of memory");
    series->values[series->count++] = value;
    return true;
}

static void read_rows(struct text_table *table, const char *name, struct time_series *series)
{
    const struct fields *row = &table->row;
    struct number_style style = {0};
    uint32_t column = 0;
    if (!text_table_next(table) || !choose_column(table, name, &column))
        return;
    const uint32_t most = row->total > table->names.total ? row->total : table->names.total;
    const uint32_t least = row->count > column ? row->count : column + 1;
    do {
        double value = NAN;
        if (text_is_one_of(row->at[0], (const char *const[]){"total", "totals", "grand total",
                                                             "sum", "mean", "average", NULL}))
            input_fail(table->input, "\"%s\" looks like a summary and not a point; delete the row",
                       row->at[0]);
        else if (row->count > most || row->total < least)
            input_fail(table->input,
                       "%" PRIu32 " fields, but the first row, on line %" PRIu64 ", has %" PRIu32,
                       row->total, table->first_row_line, most);
        else if (is_gap(row->at[column]) || number_read(table->input, &style, table->separator,
                                                        row->at[column], "value", &value))
            append(series, table->input, value);
        input_gave_data(table->input);
    } while (text_table_next(table));
    number_style_settled(table->input, &style);
}

bool series_read(const char *path, const char *column, struct time_series *series,
                 struct input_error *error)
{
    struct text_table table = {input_open(path, error), is_row, .has_empty_cells = true};
    *series = (struct time_series){0};
    if (!table.input)
        return false;
    read_rows(&table, column, series);
    if (!series->count)
        input_fail_at(table.input, 0, "there is no number in it");
    const bool read = !input_failed(table.input);
    if (!read) {
        free(series->values);
        *series = (struct time_series){0};
    }
    text_table_free(&table);
    input_close(table.input);
    return read;
}

bool series_generate(uint32_t count, uint64_t seed, struct time_series *series)
{
    uint64_t random = pim_random_stream(seed, 0);
    *series = (struct time_series){count, calloc(count, sizeof(double))};
    for (uint32_t i = 1; series->values && i < count; i++)
        series->values[i] = series->values[i - 1] + 2 * pim_random_real(&random) - 1;
    return series->values != NULL;
}
