/*
 * text_table does not serve here: it would take the semicolons in dbgen's comments for separators,
 * and a damaged first row for a title.
 */
#include "apps/db/tpch/read.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/input/table.h"

enum { MOST_HEADINGS = 3, PREFIX_LENGTH = sizeof "l_" - 1 };

struct reader {
    struct input *input;
    const struct tpch_relation_info *relation;
    const struct tpch_column_set *kept;
    char separator; /* 0 until the first row. */
    bool closed;    /* That row ended in a bar, as dbgen's do. */
    unsigned headings;
    uint32_t width;                   /* Fields in a row. */
    uint32_t positions[TPCH_COLUMNS]; /* NO_COLUMN for one that the column names leave out. */
    struct fields fields;
};

/* Splits a copy of @p line by the separator that gives a row's width, or else the most fields. */
static char split_copy(struct reader *reader, const char *line, char *copy)
{
    const size_t bytes = strlen(line) + 1;
    char best = '|';
    uint32_t most = 0;
    for (const char *separator = "|\t;,"; *separator; separator++) {
        fields_split(memcpy(copy, line, bytes), *separator, &reader->fields);
        if (reader->fields.count == reader->width)
            return *separator;
        if (reader->fields.count > most) {
            most = reader->fields.count;
            best = *separator;
        }
    }
    fields_split(memcpy(copy, line, bytes), best, &reader->fields);
    return best;
}

static bool has_number(const struct fields *fields)
{
    double number;
    for (uint32_t i = 0; i < fields->count; i++)
        if (field_to_real(fields->at[i], true, &number))
            return true;
    return false;
}

static uint32_t position_of(const struct fields *names, const char *name)
{
    for (uint32_t i = 0; i < names->count; i++)
        if (!strcasecmp(names->at[i], name) || !strcasecmp(names->at[i], name + PREFIX_LENGTH))
            return i;
    return NO_COLUMN;
}

/* A heading that names columns says where they are. Any other is a title. */
static void take_heading(struct reader *reader)
{
    const struct tpch_relation_info *relation = reader->relation;
    bool names_any = false;
    for (enum tpch_column column = relation->first; column <= relation->last; column++)
        names_any |= position_of(&reader->fields, tpch_columns[column].name) != NO_COLUMN;
    reader->headings++;
    if (!names_any)
        return;
    reader->width = reader->fields.count;
    for (enum tpch_column column = relation->first; column <= relation->last; column++) {
        reader->positions[column] = position_of(&reader->fields, tpch_columns[column].name);
        if (reader->positions[column] == NO_COLUMN && reader->kept->has[column])
            input_fail(reader->input, "the column names lack %s", tpch_columns[column].name);
    }
}

/* Settles the separator if @p line is the first row. */
static void take_before_rows(struct reader *reader, const char *line)
{
    char *copy = strdup(line);
    if (!copy) {
        input_fail(reader->input, "out of memory");
        return;
    }
    const char separator = split_copy(reader, line, copy);
    const bool blank = !line[strspn(line, "|\t;, \"")];
    if (!blank && (has_number(&reader->fields) || reader->headings == MOST_HEADINGS)) {
        reader->separator = separator;
        reader->closed = separator == '|' && reader->fields.total > reader->width;
    } else if (!blank) {
        take_heading(reader);
    }
    free(copy);
}

static bool has_row_shape(struct reader *reader)
{
    const struct fields *fields = &reader->fields;
    /* The last field, a comment, may be empty. What follows a closing bar is no field. */
    const bool ends_empty = fields->count + 1 == reader->width &&
                            fields->total >= reader->width + (reader->separator == '|');
    if (fields->count != reader->width && !ends_empty)
        return input_fail(reader->input, "%u field%s, but a row of %s has %u",
                          (unsigned)fields->count, fields->count == 1 ? "" : "s",
                          reader->relation->name, (unsigned)reader->width);
    if (reader->closed && fields->total == reader->width)
        return input_fail(reader->input,
                          "the row does not end in | as the first does; is the file cut short?");
    return true;
}

static bool parse_row(struct reader *reader, struct tpch_row *row)
{
    const struct tpch_relation_info *relation = reader->relation;
    for (enum tpch_column column = relation->first; column <= relation->last; column++) {
        const struct tpch_column_info *info = &tpch_columns[column];
        const bool is_text = info->kind == TPCH_CATEGORY || info->kind == TPCH_PHONE;
        if (reader->positions[column] == NO_COLUMN || (is_text && !reader->kept->has[column]))
            continue;
        char room[TPCH_OBJECTION_BYTES];
        const char *text = reader->fields.at[reader->positions[column]];
        const char *objection = tpch_parse(column, text, &row->at[column], room);
        if (objection)
            return input_fail(reader->input, "%s \"%.40s\" %s", info->name, text, objection);
    }
    return true;
}

/* @return false at the end, or on failure. */
static bool next_row(struct reader *reader, struct tpch_row *row)
{
    for (char *line; (line = input_line(reader->input));) {
        if (text_comment(line))
            continue;
        if (!reader->separator)
            take_before_rows(reader, line);
        if (!reader->separator)
            continue;
        fields_split(line, reader->separator, &reader->fields);
        if (reader->fields.count) {
            input_gave_data(reader->input);
            return has_row_shape(reader) && parse_row(reader, row);
        }
    }
    return false;
}

enum { MOST_ROWS = 500000000 }; /* About what the default module holds. */

bool tpch_read_file(const char *path, enum tpch_relation relation, struct tpch_database *database,
                    struct input_error *error)
{
    struct reader reader = {
        .input = input_open(path, error),
        .relation = &tpch_relations[relation],
        .kept = &database->kept,
        .width = tpch_relations[relation].fields,
    };
    if (!reader.input)
        return false;
    for (enum tpch_column column = 0; column < TPCH_COLUMNS; column++)
        reader.positions[column] = tpch_columns[column].position;
    for (struct tpch_row row = {0}; next_row(&reader, &row);)
        if (database->rows[relation] == MOST_ROWS)
            input_fail(reader.input, "there are more than the limit of %d rows", MOST_ROWS);
        else if (!tpch_append(database, relation, &row))
            input_fail(reader.input, "out of memory");
    if (!database->rows[relation])
        input_fail_at(reader.input, 0, "there is no row");
    const bool read = !input_failed(reader.input);
    input_close(reader.input);
    return read;
}

static bool find_file(const char *folder, const char *name, char path[PATH_MAX],
                      struct input_error *error)
{
    static const char *const endings[] = {"tbl", "tbl.gz", "csv", "csv.gz"};
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        /* Opening the file will explain any failure but its absence. */
        if (snprintf(path, PATH_MAX, "%s%s%s.%s", folder, slash, name, endings[i]) < PATH_MAX &&
            (!access(path, F_OK) || errno != ENOENT))
            return true;
    (void)snprintf(error->text, sizeof error->text,
                   "%.400s: the table %s is missing; there is no %s.tbl or %s.tbl.gz", folder, name,
                   name, name);
    return false;
}

bool tpch_read_folder(const char *folder, struct tpch_database *database, struct input_error *error)
{
    struct stat status;
    const bool exists = !stat(folder, &status);
    if (!exists || !S_ISDIR(status.st_mode)) {
        (void)snprintf(error->text, sizeof error->text, "%.400s: %s", folder,
                       exists ? "this is a file; give the folder that holds the .tbl files"
                              : strerror(errno));
        return false;
    }
    /* All are looked for first, so that a missing one is reported before a long read. */
    char paths[TPCH_RELATIONS][PATH_MAX];
    for (enum tpch_relation relation = 0; relation < TPCH_RELATIONS; relation++)
        if (tpch_keeps(database, relation) &&
            !find_file(folder, tpch_relations[relation].name, paths[relation], error))
            return false;
    for (enum tpch_relation relation = 0; relation < TPCH_RELATIONS; relation++)
        if (tpch_keeps(database, relation) &&
            !tpch_read_file(paths[relation], relation, database, error))
            return false;
    return true;
}
