/* The PIM section of each query, as data, with the specification's validation parameters. */
#ifndef PIMRT_APPS_DB_TPCH_QUERIES_H
#define PIMRT_APPS_DB_TPCH_QUERIES_H

#include "apps/db/tpch/schema.h"

enum {
    TPCH_LAST_QUERY = 22,
    TPCH_MOST_SCANS = 3,
    TPCH_MOST_CLAUSES = 3,
    TPCH_MOST_CONDITIONS = 4,
    TPCH_MOST_LITERALS = 8,
    TPCH_MOST_KEYS = 2,
    TPCH_MOST_TERMS = 5,
    TPCH_MOST_OUTPUTS = 8,
};

enum tpch_test {
    TPCH_LESS,
    TPCH_AT_MOST,
    TPCH_GREATER,
    TPCH_BETWEEN,  /* Both ends included. */
    TPCH_PRECEDES, /* Less than the other column. */
    TPCH_IN,       /* The literals are shell patterns for tpch_spell()'s texts. */
    TPCH_NOT_IN,
};

/* Each list below ends at its first empty entry, or when it is full. */
struct tpch_condition {
    enum tpch_column column;
    enum tpch_test test;
    const char *literals[TPCH_MOST_LITERALS];
    enum tpch_column other;
};

/* A row passes if it meets all conditions of any clause. */
struct tpch_scan {
    enum tpch_relation relation;
    struct tpch_condition clauses[TPCH_MOST_CLAUSES][TPCH_MOST_CONDITIONS];
};

/* A value of each row. All but the first form multiply the term before. */
struct tpch_term {
    enum { TPCH_JUST, TPCH_TIMES, TPCH_TIMES_ONE_MINUS, TPCH_TIMES_ONE_PLUS } form;
    enum tpch_column column;
};

struct tpch_output {
    const char *name;
    enum { TPCH_SUM, TPCH_AVERAGE, TPCH_COUNT } function;
    uint8_t term;
};

/* Over the rows that pass a query's only scan, in groups by the keys, which are categories. */
struct tpch_aggregate {
    const char *extent; /* How much of the query this is. */
    enum tpch_column keys[TPCH_MOST_KEYS];
    struct tpch_term terms[TPCH_MOST_TERMS];
    struct tpch_output outputs[TPCH_MOST_OUTPUTS];
};

struct tpch_query {
    uint8_t scan_count;
    struct tpch_scan scans[TPCH_MOST_SCANS];
    const struct tpch_aggregate *aggregate; /* NULL where the host reads which rows pass. */
};

/* @return NULL if the query has no PIM section. */
const struct tpch_query *tpch_query(unsigned number);

/* Adds the columns that @p query reads. */
void tpch_query_columns(const struct tpch_query *query, struct tpch_column_set *set);

/* Whether an output needs the sum of @p term. */
bool tpch_is_summed(const struct tpch_aggregate *aggregate, unsigned term);

/* Groups are numbered in the order of their keys, and include the empty ones. */
uint32_t tpch_groups(const struct tpch_aggregate *aggregate);
uint32_t tpch_group_code(const struct tpch_aggregate *aggregate, uint32_t group, unsigned key);

#endif
