/* Edge lists: SNAP's, KONECT's, and CSV with or without column names. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "apps/graph/reader.h"

struct columns {
    uint32_t count; /* 0 before the first edge. */
    uint32_t from, to, weight;
    bool third_is_no_weight; /* A comment has named it as something else. */
};

static const char *const sources[] = {"source", "src", "from", "node1", "id1", NULL};
static const char *const targets[] = {"target", "dst",   "dest", "destination",
                                      "to",     "node2", "id2",  NULL};

/* Whether @p name is one of @p words, perhaps going on as in "source_id" or "FromNodeId". */
static bool names_an_end(const char *name, const char *const *words)
{
    static const char *const endings[] = {"", "id", "node", "nodeid", "node_id", "vertex", NULL};
    for (; *words; words++) {
        const size_t length = strlen(*words);
        if (!strncasecmp(name, *words, length) &&
            text_is_one_of(name + length + strspn(name + length, "_ -."), endings))
            return true;
    }
    return false;
}

static uint32_t end_column(const struct text_table *table, uint32_t count, const char *const *words)
{
    for (uint32_t column = 0; column < count; column++)
        if (names_an_end(table->names.at[column], words))
            return column;
    return NO_COLUMN;
}

static bool names_no_weight(const char *name)
{
    static const char *const others[] = {"unixts", "ts", "year", "type", "label", NULL};
    const size_t length = strlen(name);
    return text_is_one_of(name, others) || !strcasecmp(name, "time") || strcasestr(name, "stamp") ||
           strcasestr(name, "date") || (length >= 2 && !strcasecmp(name + length - 2, "id"));
}

/* SNAP: "# Nodes: 5 Edges: 9". Its ids are sparse, so only the edges can be checked. */
static bool read_snap_header(struct graph_reader *reader, const char *comment)
{
    const char *nodes = strcasestr(comment, "Nodes:");
    const char *edges = strcasestr(comment, "Edges:");
    if (!nodes || !edges)
        return true;
    char *end;
    reader->declared_edges = strtoull(edges + strlen("Edges:"), &end, 10);
    if (strtoull(nodes + strlen("Nodes:"), NULL, 10) > GRAPH_MOST_VERTICES ||
        reader->declared_edges > GRAPH_MOST_EDGES)
        return input_fail(reader->input,
                          "this promises more than the limits of %d vertices and %d edges",
                          GRAPH_MOST_VERTICES, GRAPH_MOST_EDGES);
    const bool grouped = (*end == ',' || *end == '.') && end[1] >= '0' && end[1] <= '9';
    reader->declared_line =
        reader->declared_edges && !grouped ? input_line_number(reader->input) : 0;
    reader->loosely_declared = true;
    return true;
}

/* SNAP: "# FromNodeId ToNodeId Timestamp". */
static void read_snap_names(char *comment, struct columns *columns)
{
    struct fields words;
    fields_split(comment + 1, ' ', &words);
    columns->third_is_no_weight |=
        words.count >= 3 && names_an_end(words.at[0], sources) && names_no_weight(words.at[2]);
}

/* KONECT: "% sym unweighted", and then perhaps "% EDGES VERTICES VERTICES". */
static bool read_konect_header(struct graph_reader *reader, char *comment, bool *is_konect)
{
    struct fields words;
    uint64_t number;
    fields_split(comment + 1, ' ', &words);
    if (words.count && !strcmp(words.at[0], "bip"))
        return input_fail(
            reader->input,
            "the graph is bipartite, so one id names two vertices; renumber one side");
    const bool has_counts =
        *is_konect && words.count == 3 && field_to_natural(words.at[0], &number);
    *is_konect =
        words.count && text_is_one_of(words.at[0], (const char *const[]){"sym", "asym", NULL});
    return !has_counts || reader_declare(reader, words.at[1], words.at[0]);
}

static uint32_t weight_column(const struct text_table *table, const struct columns *columns)
{
    static const char *const weights[] = {"weight", "weights",  "w",     "cost",
                                          "length", "distance", "value", NULL};

    const uint32_t named = text_table_column(table, weights);
    const uint32_t next = (columns->from > columns->to ? columns->from : columns->to) + 1;
    if (named != NO_COLUMN || next >= table->row.count)
        return named;
    const bool is_other = next < table->names.count ? names_no_weight(table->names.at[next])
                                                    : columns->third_is_no_weight;
    return is_other ? NO_COLUMN : next;
}

static struct columns find_columns(const struct graph_reader *reader,
                                   const struct text_table *table, struct columns columns)
{
    static const char *const row_numbers[] = {"",     "id",      "index",  "row",
                                              "edge", "edge_id", "edgeid", NULL};
    columns.count = table->row.count;
    columns.from = end_column(table, table->names.count, sources);
    columns.to = end_column(table, table->names.count, targets);
    if (columns.from == NO_COLUMN || columns.to == NO_COLUMN) {
        columns.from = table->names.count > 2 && text_is_one_of(table->names.at[0], row_numbers);
        columns.to = columns.from + 1;
    }
    columns.weight = weight_column(table, &columns);
    double number;
    if (!reader->builder.weighted && columns.weight < columns.count &&
        !field_to_real(table->row.at[columns.weight], true, &number))
        columns.weight = NO_COLUMN; /* Labels, which nothing needs. */
    return columns;
}

static const char *cell(const struct fields *row, uint32_t column)
{
    return column < row->count ? row->at[column] : "";
}

static bool read_edge(struct graph_reader *reader, const struct text_table *table,
                      struct columns *columns)
{
    const struct fields *row = &table->row;
    if (row->count < 2)
        return input_fail(reader->input,
                          "an edge needs two vertex ids, and this line has only \"%.40s\"",
                          row->at[0]);
    if (!columns->count && table->title_words < row->count &&
        end_column(table, table->title_words, sources) != NO_COLUMN &&
        end_column(table, table->title_words, targets) != NO_COLUMN)
        return input_fail(reader->input,
                          "%" PRIu32 " fields under %" PRIu32
                          " names, so the first may be a row number; name every column",
                          row->count, table->title_words);
    if (!columns->count)
        *columns = find_columns(reader, table, *columns);
    const bool named =
        table->names.count && row->count <= table->names.total && row->total >= table->names.count;
    if (row->count != columns->count && !named)
        return input_fail(reader->input,
                          "%" PRIu32 " fields, but the first edge, on line %" PRIu64
                          ", has %" PRIu32,
                          row->count, table->first_row_line, columns->count);
    const char *weight = columns->weight == NO_COLUMN ? NULL : cell(row, columns->weight);
    return reader_add(reader, table->separator, cell(row, columns->from), cell(row, columns->to),
                      weight && (*weight || reader->builder.weighted) ? weight : NULL);
}

void read_edge_list(struct graph_reader *reader, char *line)
{
    struct text_table table = {reader->input, text_starts_with_number};
    struct columns columns = {0};
    bool is_konect = false;
    for (; line; line = input_line(reader->input)) {
        const char *comment = text_comment(line);
        if (comment && !columns.count && strcasestr(comment, "MatrixMarket"))
            input_fail(reader->input, "a Matrix Market banner must be the first line");
        else if (comment && !columns.count && *comment == '%')
            read_konect_header(reader, line + (comment - line), &is_konect);
        else if (comment && !columns.count && read_snap_header(reader, comment))
            read_snap_names(line + (comment - line), &columns);
        else if (!comment && text_table_take(&table, line))
            read_edge(reader, &table, &columns);
    }
    text_table_free(&table);
}
