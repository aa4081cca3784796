#include "apps/graph/read.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "apps/input/fields.h"

enum { MOST_HEADINGS = 3 };

struct reader {
    struct input *input;
    struct graph_builder builder;
    char separator;
    uint32_t columns; /* 0 before the first edge. */
    uint64_t first_edge_line;
    unsigned headings;
    uint64_t declared_edges, declared_line; /* From SNAP's "# Nodes: N Edges: M". */
};

static bool read_comment(struct reader *reader, const char *comment)
{
    if (!strncasecmp(comment, "%%MatrixMarket", strlen("%%MatrixMarket")))
        return input_fail(reader->input, "this is Matrix Market; only edge lists are read");
    const char *edges = strcasestr(comment, "Nodes:") ? strcasestr(comment, "Edges:") : NULL;
    if (edges && !reader->columns) {
        char *end;
        reader->declared_edges = strtoull(edges + strlen("Edges:"), &end, 10);
        if (reader->declared_edges &&
            !(*end && strchr(",.", *end) && end[1] >= '0' && end[1] <= '9'))
            reader->declared_line = input_line_number(reader->input);
    }
    return true;
}

/* A title or column names: words where an edge has its ids. */
static bool is_heading(const struct fields *fields)
{
    double number;
    for (uint32_t i = 0; i < fields->count && i < 2; i++)
        if (field_to_real(fields->at[i], true, &number))
            return false;
    return true;
}

static bool read_edge(struct reader *reader, const struct fields *fields)
{
    struct input *input = reader->input;
    uint64_t ids[2];
    for (uint32_t i = 0; i < 2 && i < fields->count; i++)
        if (!field_to_natural(fields->at[i], &ids[i]))
            return input_fail(input,
                              "\"%.40s\" is not a vertex id, a whole number from 0 to 2^63 - 1%s",
                              fields->at[i], reader->columns ? "" : "; start a title with #");
    if (fields->count < 2)
        return input_fail(input, "an edge needs two vertex ids, and this line has one");
    if (!reader->columns) {
        reader->columns = fields->count;
        reader->first_edge_line = input_line_number(input);
    } else if (fields->count != reader->columns) {
        return input_fail(
            input, "%" PRIu32 " fields, but the first edge, on line %" PRIu64 ", has %" PRIu32,
            fields->count, reader->first_edge_line, reader->columns);
    }
    const char *problem = graph_builder_add(&reader->builder, ids[0], ids[1]);
    return !problem || input_fail(input, "%s", problem);
}

static bool read_line(struct reader *reader, char *line)
{
    const char *start = line + strspn(line, " \t\"");
    if (*start == '#' || *start == '%')
        return read_comment(reader, start);
    char *remark = strchr(line, '#');
    if (remark && strchr(" \t", remark[-1]))
        *remark = '\0';
    if (!reader->columns) {
        /* Edge lists mix tabs and spaces freely. */
        reader->separator = fields_separator(line);
        if (reader->separator == '\t')
            reader->separator = ' ';
    }

    struct fields fields;
    fields_split(line, reader->separator, &fields);
    if (!fields.count)
        return true;
    if (!reader->columns && reader->headings < MOST_HEADINGS && is_heading(&fields)) {
        reader->headings++;
        return true;
    }
    return read_edge(reader, &fields);
}

/* SNAP's files count lines, or edges with or without self-loops, or both directions of each. */
static bool check_declared(const struct reader *reader, uint64_t lines, uint64_t loops,
                           const struct graph *graph)
{
    const uint64_t declared = reader->declared_edges;
    if (!reader->declared_line || declared == lines || declared == 2 * graph->edges ||
        (declared >= graph->edges && declared <= graph->edges + loops))
        return true;
    return input_fail_at(reader->input, reader->declared_line,
                         "this line promises %" PRIu64 " edges, but the file has %" PRIu64
                         "; if nothing is missing, correct or delete the line",
                         declared, lines);
}

bool graph_read(const char *path, struct graph *graph, struct input_error *error)
{
    struct reader reader = {.input = input_open(path, error)};
    *graph = (struct graph){0};
    if (!reader.input)
        return false;
    for (char *line; (line = input_line(reader.input)) && read_line(&reader, line);)
        ;
    const uint64_t loops = reader.builder.loops;
    const uint64_t lines = reader.builder.edges + loops;
    if (!lines)
        input_fail_at(reader.input, 0, "there is no edge; each line should hold two vertex ids");
    if (!input_failed(reader.input) && !graph_builder_finish(&reader.builder, graph))
        input_fail_at(reader.input, 0, "out of memory");

    const bool read = !input_failed(reader.input) && check_declared(&reader, lines, loops, graph);
    if (!read)
        graph_free(graph);
    graph_builder_free(&reader.builder);
    input_close(reader.input);
    return read;
}
