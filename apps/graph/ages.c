#include "apps/graph/ages.h"

#include <inttypes.h>
#include <pimrt/random.h>
#include <string.h>

#include "apps/input/table.h"

enum { YOUNGEST_DRAWN = 10, AGES_DRAWN = 70, OLDEST = 150 };

void ages_draw(const struct graph *graph, uint64_t seed, uint8_t *ages)
{
    for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
        uint64_t random = pim_random_stream(~seed, graph->ids[vertex]);
        ages[vertex] = (uint8_t)(YOUNGEST_DRAWN + pim_random_below(&random, AGES_DRAWN));
    }
}

static bool read_age(const struct text_table *table, uint32_t column, const struct graph *graph,
                     uint8_t *ages)
{
    const struct fields *row = &table->row;
    const uint32_t id_column = column == 0;
    uint64_t id, age;
    uint32_t vertex;
    if (row->total < 2 || (!table->names.count && row->count > 2))
        return input_fail(table->input, "expected a vertex id and an age");
    if (!field_to_natural(row->at[id_column], &id) || !graph_find(graph, id, &vertex))
        return input_fail(table->input, "\"%.40s\" is not a vertex of the graph",
                          row->at[id_column]);
    if (column >= row->count || !*row->at[column])
        return true;
    if (!field_to_natural(row->at[column], &age) || age > OLDEST)
        return input_fail(table->input, "the age \"%.40s\" is not a whole number from 0 to %d",
                          row->at[column], OLDEST);
    if (ages[vertex] != AGE_UNKNOWN && ages[vertex] != age)
        return input_fail(table->input, "vertex %" PRIu64 " already has the age %u", id,
                          ages[vertex]);
    if (ages[vertex] == AGE_UNKNOWN)
        input_gave_data(table->input);
    ages[vertex] = (uint8_t)age;
    return true;
}

bool ages_read(const char *path, const struct graph *graph, uint8_t *ages,
               struct input_error *error)
{
    struct text_table table = {input_open(path, error), text_starts_with_number};
    if (!table.input)
        return false;
    memset(ages, AGE_UNKNOWN, graph->vertices);
    while (text_table_next(&table)) {
        const uint32_t named = text_table_column(&table, (const char *const[]){"age", NULL});
        read_age(&table, named == NO_COLUMN ? 1 : named, graph, ages);
    }
    if (!table.first_row_line)
        input_fail_at(table.input, 0,
                      "there is no age; each line should hold a vertex id and an age");
    const bool read = !input_failed(table.input);
    text_table_free(&table);
    input_close(table.input);
    return read;
}
