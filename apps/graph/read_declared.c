/* The formats that declare their vertices: Matrix Market and DIMACS. */
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "apps/graph/reader.h"

/* @return How many fields an entry has, or 0 after a failure. */
static uint32_t read_banner(struct graph_reader *reader, char *line)
{
    static const char *const valued[] = {"real", "integer", "double", NULL};
    static const char *const symmetries[] = {"general", "symmetric", NULL};
    struct fields words;
    fields_split(line, ' ', &words);
    const bool fits = words.count == 5 && !strcasecmp(words.at[1], "matrix") &&
                      !strcasecmp(words.at[2], "coordinate") &&
                      text_is_one_of(words.at[4], symmetries);
    if (fits && !strcasecmp(words.at[3], "pattern"))
        return 2;
    if (fits && text_is_one_of(words.at[3], valued))
        return 3;
    return input_fail(reader->input, "a graph must be \"matrix coordinate\", then pattern, integer "
                                     "or real, then general or symmetric");
}

void read_matrix_market(struct graph_reader *reader, char *line)
{
    struct input *input = reader->input;
    const uint32_t width = read_banner(reader, line);
    while ((line = input_line(input))) {
        struct fields row = {0};
        if (!text_comment(line))
            fields_split(line, ' ', &row);
        if (!row.count)
            continue;
        if (reader->declared_line && row.count == width)
            reader_add(reader, ' ', row.at[0], row.at[1], width == 3 ? row.at[2] : NULL);
        else if (reader->declared_line)
            input_fail(input, "%u fields, but the banner promises %u", row.count, width);
        else if (row.count != 3)
            input_fail(input, "expected the size: ROWS COLUMNS ENTRIES");
        else if (reader_declare(reader, row.at[0], row.at[2]) && strcmp(row.at[0], row.at[1]) != 0)
            input_fail(input, "the matrix is %.20s by %.20s, and a graph's must be square",
                       row.at[0], row.at[1]);
    }
    if (!reader->declared_line)
        input_fail(input, "the file ends before its size line");
}

void read_dimacs(struct graph_reader *reader, char *line)
{
    struct input *input = reader->input;
    for (uint64_t vertex_lines = 0; line; line = input_line(input)) {
        struct fields row;
        line += strspn(line, " \t");
        const int kind = tolower((unsigned char)*line);
        if (!kind || kind == 'c' || text_comment(line))
            continue;
        fields_split(line, ' ', &row);
        const bool is_letter = row.count && !row.at[0][1];
        if (is_letter && kind == 'p' && row.count == 4 && !reader->declared_line) {
            reader->loosely_declared = strcasecmp(row.at[1], "sp") != 0;
            reader_declare(reader, row.at[2], row.at[3]);
        } else if (!reader->declared_line) {
            input_fail(input, "expected the DIMACS problem line, such as \"p sp VERTICES ARCS\"");
        } else if (is_letter && ((kind == 'a' && row.count == 4) ||
                                 (kind == 'e' && (row.count == 3 || row.count == 4)))) {
            reader_add(reader, ' ', row.at[1], row.at[2], row.count == 4 ? row.at[3] : NULL);
        } else if (!is_letter || kind != 'n') {
            input_fail(input, "expected \"a FROM TO WEIGHT\" or \"e FROM TO\"");
        } else if (vertex_lines++ < reader->builder.vertices) {
            input_gave_data(input);
        }
    }
}
