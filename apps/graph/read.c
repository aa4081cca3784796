#include "apps/graph/read.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "apps/graph/reader.h"

/* Lengths of paths then stay finite. */
#define HEAVIEST_EDGE 1e290

bool reader_declare(struct graph_reader *reader, const char *vertices, const char *edges)
{
    uint64_t count;
    if (!field_to_natural(vertices, &count) || !field_to_natural(edges, &reader->declared_edges))
        return input_fail(
            reader->input,
            "the counts \"%.40s\" and \"%.40s\" are not both whole numbers below 2^63", vertices,
            edges);
    if (!count || count > GRAPH_MOST_VERTICES || reader->declared_edges > GRAPH_MOST_EDGES)
        return input_fail(reader->input,
                          "this promises %" PRIu64 " vertices and %" PRIu64
                          " edges; the limits are 1 to %d and %d",
                          count, reader->declared_edges, GRAPH_MOST_VERTICES, GRAPH_MOST_EDGES);
    reader->declared_line = input_line_number(reader->input);
    reader->builder.dense = true;
    reader->builder.vertices = (uint32_t)count;
    return true;
}

static bool read_id(struct graph_reader *reader, const char *field, uint64_t *id)
{
    const struct graph_builder *builder = &reader->builder;
    if (!field_to_natural(field, id))
        return input_fail(
            reader->input, "\"%.40s\" is not a vertex id, a whole number from 0 to 2^63 - 1%s",
            field,
            builder->edges || builder->loops || builder->dense ? "" : "; start a title with #");
    if (builder->dense && (*id < 1 || *id > builder->vertices))
        return input_fail(reader->input,
                          "vertex %" PRIu64 " is outside 1 to %" PRIu32 ", which line %" PRIu64
                          " declares",
                          *id, builder->vertices, reader->declared_line);
    return true;
}

bool reader_add(struct graph_reader *reader, char separator, const char *from, const char *to,
                const char *weight)
{
    struct input *input = reader->input;
    uint64_t from_id, to_id;
    double value = 1;
    if (!read_id(reader, from, &from_id) || !read_id(reader, to, &to_id) ||
        (weight && !number_read(input, &reader->style, separator, weight, "weight", &value)))
        return false;
    if (reader->builder.weighted && (value < 0 || value > HEAVIEST_EDGE))
        return input_fail(input, "the weight %.40s is %s", weight,
                          value < 0 ? "negative, and shortest paths need weights of 0 or more"
                                    : "above the limit of 1e290");
    input_gave_data(input);
    const char *problem = graph_builder_add(&reader->builder, from_id, to_id, value + 0.0);
    return !problem || input_fail(input, "%s", problem);
}

static bool check_declared(const struct graph_reader *reader, uint64_t lines, uint64_t loops,
                           const struct graph *graph)
{
    const uint64_t declared = reader->declared_edges;
    if (!reader->declared_line || declared == lines ||
        (graph && (declared == 2 * graph->edges ||
                   (declared >= graph->edges && declared <= graph->edges + loops))))
        return true;
    return input_fail_at(reader->input, reader->declared_line,
                         "this line promises %" PRIu64 " edges, but the file has %" PRIu64
                         "; if nothing is missing, correct the line",
                         declared, lines);
}

static void read_any_format(struct graph_reader *reader)
{
    char *whole;
    while ((whole = input_line(reader->input)) && !whole[strspn(whole, " \t")])
        ;
    if (!whole)
        return;
    char *line = whole + strspn(whole, " \t");
    if (*line == '%' &&
        !strncasecmp(line + strspn(line, "%"), "MatrixMarket", strlen("MatrixMarket")))
        read_matrix_market(reader, line);
    else if (strchr("cCpP", *line) && (!line[1] || line[1] == ' ' || line[1] == '\t'))
        read_dimacs(reader, line);
    else
        read_edge_list(reader, whole);
}

static bool build(struct graph_reader *reader, struct graph *graph)
{
    struct input *input = reader->input;
    const uint64_t loops = reader->builder.loops;
    const uint64_t lines = reader->builder.edges + loops;
    /* A loose count needs the finished graph, unless no way of counting could reach it. */
    const bool judged_now = !reader->loosely_declared || reader->declared_edges > 2 * lines;
    if (input_failed(input) ||
        (reader->builder.weighted && !number_style_settled(input, &reader->style)) ||
        (judged_now && !check_declared(reader, lines, loops, NULL)))
        return false;
    if (!reader->builder.vertices)
        return input_fail_at(input, 0, "there is no edge; each line should hold two vertex ids");
    if (!graph_builder_finish(&reader->builder, graph))
        return input_fail_at(input, 0, "out of memory");
    return check_declared(reader, lines, loops, graph);
}

bool graph_read(const char *path, bool weighted, struct graph *graph, struct input_error *error)
{
    struct graph_reader reader = {.input = input_open(path, error), .builder.weighted = weighted};
    *graph = (struct graph){0};
    if (!reader.input)
        return false;
    read_any_format(&reader);
    const bool read = build(&reader, graph);
    if (!read)
        graph_free(graph);
    graph_builder_free(&reader.builder);
    input_close(reader.input);
    return read;
}
