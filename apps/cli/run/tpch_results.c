#include "apps/cli/run/tpch_results.h"

#include <string.h>

enum { AVERAGE_PLACES = 6 };

static void append(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item))
        out_of_memory();
}

static json_t *decimal_json(decimal value, unsigned places)
{
    char text[DECIMAL_TEXT_BYTES];
    return json_string(decimal_format(value, places, text));
}

static unsigned places_of(const struct tpch_term *term)
{
    unsigned places = tpch_columns[term->column].places;
    while (term->form != TPCH_JUST)
        places += tpch_columns[(--term)->column].places;
    return places;
}

static json_t *output_json(const struct tpch_aggregate *aggregate, const struct tpch_output *output,
                           const struct tpch_totals *totals)
{
    const unsigned places = places_of(&aggregate->terms[output->term]);
    const decimal sum = totals->sums[output->term];
    if (output->function == TPCH_COUNT)
        return decimal_json(totals->count, 0);
    if (!totals->count)
        return json_null();
    if (output->function == TPCH_SUM)
        return decimal_json(sum, places);
    return decimal_json(decimal_divide(sum, totals->count, AVERAGE_PLACES - places),
                        AVERAGE_PLACES);
}

static void add_groups(const struct tpch_aggregate *aggregate, const struct tpch_outcome *outcome,
                       json_t *columns, json_t *rows)
{
    for (unsigned key = 0; key < TPCH_MOST_KEYS && aggregate->keys[key]; key++)
        append(columns, json_string(tpch_columns[aggregate->keys[key]].name));
    for (unsigned i = 0; i < TPCH_MOST_OUTPUTS && aggregate->outputs[i].name; i++)
        append(columns, json_string(aggregate->outputs[i].name));
    for (uint32_t group = 0; group < tpch_groups(aggregate); group++) {
        /* As in SQL, a query with no keys has its one row even if nothing passes. */
        if (aggregate->keys[0] && !outcome->groups[group].count)
            continue;
        json_t *row = json_array();
        char text[TPCH_TEXT_BYTES];
        for (unsigned key = 0; key < TPCH_MOST_KEYS && aggregate->keys[key]; key++)
            append(row, json_string(tpch_spell(aggregate->keys[key],
                                               tpch_group_code(aggregate, group, key), text)));
        for (unsigned i = 0; i < TPCH_MOST_OUTPUTS && aggregate->outputs[i].name; i++)
            append(row, output_json(aggregate, &aggregate->outputs[i], &outcome->groups[group]));
        append(rows, row);
    }
}

json_t *tpch_result(unsigned number, const struct tpch_load *load,
                    const struct tpch_outcome *outcome)
{
    const struct tpch_query *query = tpch_query(number);
    json_t *columns =
        query->aggregate ? json_array() : json_pack("[ss]", "relation", "matching_rows");
    json_t *rows = json_array(), *relations = json_array();
    size_t scopes = 0;
    if (query->aggregate)
        add_groups(query->aggregate, outcome, columns, rows);
    for (unsigned i = 0; i < query->scan_count; i++) {
        const char *name = tpch_relations[query->scans[i].relation].name;
        const struct tpch_scanned *scan = &outcome->scans[i];
        if (!query->aggregate)
            append(rows, json_pack("[so]", name, decimal_json(scan->matching_rows, 0)));
        append(relations,
               json_pack("{ss sI sI sI sI}", "name", name, "rows", (json_int_t)scan->rows,
                         "matching_rows", (json_int_t)scan->matching_rows, "scopes",
                         (json_int_t)scan->scopes, "ops_per_scope",
                         (json_int_t)scan->ops_per_scope));
        scopes += scan->scopes;
    }
    json_t *result = json_pack(
        "{si ss so so so sI sI sI sI sI}", "query", (int)number, "section",
        query->aggregate ? query->aggregate->extent : "filter", "columns", columns, "rows", rows,
        "relations", relations, "scopes", (json_int_t)scopes, "threads", (json_int_t)load->threads,
        "repeat", (json_int_t)load->repeats, "checked_results", (json_int_t)outcome->results,
        "wrong_results", (json_int_t)outcome->wrong_results);
    if (!result)
        out_of_memory();
    return result;
}

static long long integer_at(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

static const char *text_at(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

static const char *cell(const json_t *row, size_t column)
{
    const char *text = json_string_value(json_array_get(row, column));
    return text ? text : "NULL";
}

static void print_cells(const json_t *row, const json_t *columns, const json_t *rows)
{
    for (size_t column = 0; column < json_array_size(columns); column++) {
        size_t width = strlen(cell(columns, column));
        for (size_t i = 0; i < json_array_size(rows); i++)
            if (strlen(cell(json_array_get(rows, i), column)) > width)
                width = strlen(cell(json_array_get(rows, i), column));
        printf("  %*s", (int)width, cell(row, column));
    }
    putchar('\n');
}

void tpch_print(const pim_machine *machine, const json_t *result)
{
    const json_t *columns = json_object_get(result, "columns");
    const json_t *rows = json_object_get(result, "rows");
    const json_t *relations = json_object_get(result, "relations");
    print_cells(columns, columns, rows);
    for (size_t i = 0; i < json_array_size(rows); i++)
        print_cells(json_array_get(rows, i), columns, rows);
    putchar('\n');
    for (size_t i = 0; i < json_array_size(relations); i++) {
        const json_t *relation = json_array_get(relations, i);
        const long long scopes = integer_at(relation, "scopes");
        printf("%-17s %lld of %lld rows pass; %lld scope%s, %lld operations a scope\n",
               text_at(relation, "name"), integer_at(relation, "matching_rows"),
               integer_at(relation, "rows"), scopes, scopes == 1 ? "" : "s",
               integer_at(relation, "ops_per_scope"));
    }
    printf("%-17s %lld of %lld, against a sequential reference\n", "wrong_results",
           integer_at(result, "wrong_results"), integer_at(result, "checked_results"));
    printf("%-17s %s\n%-17s %s\n", "model time", TIME(pim_model_ns(machine)), "clock",
           CLOCK(machine));
}

void tpch_print_header(void)
{
    printf("  %5s  %-11s %6s %10s %8s %5s  %-45s %s\n", "query", "section", "scopes", "model time",
           "SBV skip", "wrong", "rows that pass", "clock");
}

void tpch_print_line(const pim_machine *machine, const json_t *result)
{
    const json_t *relations = json_object_get(result, "relations");
    char passing[TPCH_MOST_SCANS * sizeof ", lineitem 18446744073709551615"] = "";
    for (size_t i = 0; i < json_array_size(relations); i++) {
        const json_t *relation = json_array_get(relations, i);
        const size_t used = strlen(passing);
        (void)snprintf(passing + used, sizeof passing - used, "%s%s %lld", i ? ", " : "",
                       text_at(relation, "name"), integer_at(relation, "matching_rows"));
    }
    printf("  %5lld  %-11s %6lld %10s %7.1f%% %5lld  %-45s %s\n", integer_at(result, "query"),
           text_at(result, "section"), integer_at(result, "scopes"), TIME(pim_model_ns(machine)),
           100 * statistic(machine, "bulk.sbv_skipped_share"), integer_at(result, "wrong_results"),
           passing, CLOCK(machine));
    flush_output();
}
