#include "apps/cli/sweep/rows.h"

#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r"

char *rows_failure(const json_t *record)
{
    if (!record)
        return formatted("no result came back");
    const char *said = json_string_value(json_object_get(record, "messages"));
    size_t length = strlen(said);
    while (length && said[length - 1] == '\n')
        length--;
    return formatted("%s%s%.*s", json_string_value(json_object_get(record, "error")),
                     length ? ": " : "", (int)length, said);
}

/* The lines stay text, so that every digit of a number stays as the run printed it. */
static struct words split_objects(const char *output)
{
    struct words rows = {0};
    while (*(output += strspn(output, BLANKS "\n"))) {
        const size_t length = strcspn(output, "\n");
        json_t *run = json_loadb(output, length, JSON_DECODE_INT_AS_REAL, NULL);
        const bool fits = json_object_size(run) && !json_object_get(run, "point");
        json_decref(run);
        if (!fits) {
            words_free(&rows);
            break;
        }
        const char *brace = memrchr(output, '}', length);
        words_take(&rows, allocated(strndup(output, (size_t)(brace + 1 - output))));
        output += length;
    }
    return rows;
}

static void add_text_row(struct words *rows, const char *key, const char *text)
{
    json_t *row = allocated(json_pack("{ss}", key, text));
    words_take(rows, allocated(json_dumps(row, 0)));
    json_decref(row);
}

struct words rows_of_point(struct journal *journal, size_t point)
{
    struct words rows = {0};
    json_t *record = journal_record(journal, point);
    if (record && journal->entries[point].state == POINT_DONE) {
        const char *output = json_string_value(json_object_get(record, "output"));
        rows = split_objects(output);
        if (!rows.count)
            add_text_row(&rows, "output", output);
    } else {
        char *failure = rows_failure(record);
        add_text_row(&rows, "error", failure);
        free(failure);
    }
    json_decref(record);
    return rows;
}

static void write_point(FILE *file, const struct plan *plan, size_t point)
{
    for (size_t i = 0; i < plan->axis_count; i++) {
        const char *value = plan_value(plan, point, i);
        (void)fprintf(file, "%s\"%s\": ", i ? ", " : "", plan->axes[i].key);
        if (plan->axes[i].numeric) {
            (void)fputs(value, file);
        } else {
            json_t *string = allocated(json_string(value));
            json_dumpf(string, file, JSON_ENCODE_ANY);
            json_decref(string);
        }
    }
}

void rows_write_json(FILE *file, struct journal *journal, size_t first, size_t end)
{
    for (size_t point = first; point < end; point++) {
        struct words rows = rows_of_point(journal, point);
        for (size_t i = 0; i < rows.count; i++) {
            (void)fputs("{\"point\": {", file);
            write_point(file, journal->plan, point);
            (void)fprintf(file, "}, %s\n", rows.at[i] + strlen("{"));
        }
        words_free(&rows);
    }
}
