/*
 * Perach, Ronen and Kvatinsky, "On Consistency for Bulk-Bitwise Processing-in-Memory", table IV.
 * The table gives each query's scopes at scale 10, and their sum tells which relations it scans.
 */
#include "apps/db/tpch/queries.h"

#include <stddef.h>

static const struct tpch_aggregate pricing_summary = {
    "whole query",
    {L_RETURNFLAG, L_LINESTATUS},
    {{TPCH_JUST, L_QUANTITY},
     {TPCH_JUST, L_EXTENDEDPRICE},
     {TPCH_TIMES_ONE_MINUS, L_DISCOUNT},
     {TPCH_TIMES_ONE_PLUS, L_TAX},
     {TPCH_JUST, L_DISCOUNT}},
    {{"sum_qty", TPCH_SUM, 0},
     {"sum_base_price", TPCH_SUM, 1},
     {"sum_disc_price", TPCH_SUM, 2},
     {"sum_charge", TPCH_SUM, 3},
     {"avg_qty", TPCH_AVERAGE, 0},
     {"avg_price", TPCH_AVERAGE, 1},
     {"avg_disc", TPCH_AVERAGE, 4},
     {"count_order", TPCH_COUNT}},
};

static const struct tpch_aggregate revenue_change = {
    "whole query",
    .terms = {{TPCH_JUST, L_EXTENDEDPRICE}, {TPCH_TIMES, L_DISCOUNT}},
    .outputs = {{"revenue", TPCH_SUM, 1}},
};

static const struct tpch_aggregate mean_balance = {
    "subquery",
    .terms = {{TPCH_JUST, C_ACCTBAL}},
    .outputs = {{"avg_acctbal", TPCH_AVERAGE, 0}},
};

/* clang-format off */
#define WHERE(relation, ...) {relation, {{__VA_ARGS__}}}
#define IN(column, ...) {column, TPCH_IN, {__VA_ARGS__}}
#define BETWEEN(column, low, high) {column, TPCH_BETWEEN, {low, high}}
#define PRECEDES(column, later) {column, TPCH_PRECEDES, .other = (later)}

/* Q19 asks for "AIR REG", which no row has: the mode is called "REG AIR". */
#define BY_AIR_IN_PERSON IN(L_SHIPMODE, "AIR", "AIR REG"), IN(L_SHIPINSTRUCT, "DELIVER IN PERSON")

static const struct tpch_query queries[TPCH_LAST_QUERY + 1] = {
    [1] = {1, {WHERE(TPCH_LINEITEM, {L_SHIPDATE, TPCH_AT_MOST, {"1998-09-02"}})}, &pricing_summary},
    [2] = {2, {WHERE(TPCH_PART, IN(P_SIZE, "15"), IN(P_TYPE, "*BRASS")),
               WHERE(TPCH_SUPPLIER, IN(S_NATIONKEY, "EUROPE/*"))}},
    [3] = {3, {WHERE(TPCH_LINEITEM, {L_SHIPDATE, TPCH_GREATER, {"1995-03-15"}}),
               WHERE(TPCH_ORDERS, {O_ORDERDATE, TPCH_LESS, {"1995-03-15"}}),
               WHERE(TPCH_CUSTOMER, IN(C_MKTSEGMENT, "BUILDING"))}},
    [4] = {2, {WHERE(TPCH_LINEITEM, PRECEDES(L_COMMITDATE, L_RECEIPTDATE)),
               WHERE(TPCH_ORDERS, BETWEEN(O_ORDERDATE, "1993-07-01", "1993-09-30"))}},
    [5] = {3, {WHERE(TPCH_ORDERS, BETWEEN(O_ORDERDATE, "1994-01-01", "1994-12-31")),
               WHERE(TPCH_CUSTOMER, IN(C_NATIONKEY, "ASIA/*")),
               WHERE(TPCH_SUPPLIER, IN(S_NATIONKEY, "ASIA/*"))}},
    [6] = {1, {WHERE(TPCH_LINEITEM, BETWEEN(L_SHIPDATE, "1994-01-01", "1994-12-31"),
                     BETWEEN(L_DISCOUNT, "0.05", "0.07"), {L_QUANTITY, TPCH_LESS, {"24"}})},
           &revenue_change},
    [7] = {3, {WHERE(TPCH_LINEITEM, BETWEEN(L_SHIPDATE, "1995-01-01", "1996-12-31")),
               WHERE(TPCH_CUSTOMER, IN(C_NATIONKEY, "*/FRANCE", "*/GERMANY")),
               WHERE(TPCH_SUPPLIER, IN(S_NATIONKEY, "*/FRANCE", "*/GERMANY"))}},
    [8] = {3, {WHERE(TPCH_ORDERS, BETWEEN(O_ORDERDATE, "1995-01-01", "1996-12-31")),
               WHERE(TPCH_PART, IN(P_TYPE, "ECONOMY ANODIZED STEEL")),
               WHERE(TPCH_CUSTOMER, IN(C_NATIONKEY, "AMERICA/*"))}},
    [10] = {2, {WHERE(TPCH_LINEITEM, IN(L_RETURNFLAG, "R")),
                WHERE(TPCH_ORDERS, BETWEEN(O_ORDERDATE, "1993-10-01", "1993-12-31"))}},
    [11] = {1, {WHERE(TPCH_SUPPLIER, IN(S_NATIONKEY, "*/GERMANY"))}},
    [12] = {1, {WHERE(TPCH_LINEITEM, IN(L_SHIPMODE, "MAIL", "SHIP"),
                      PRECEDES(L_COMMITDATE, L_RECEIPTDATE), PRECEDES(L_SHIPDATE, L_COMMITDATE),
                      BETWEEN(L_RECEIPTDATE, "1994-01-01", "1994-12-31"))}},
    [14] = {1, {WHERE(TPCH_LINEITEM, BETWEEN(L_SHIPDATE, "1995-09-01", "1995-09-30"))}},
    [15] = {1, {WHERE(TPCH_LINEITEM, BETWEEN(L_SHIPDATE, "1996-01-01", "1996-03-31"))}},
    [16] = {1, {WHERE(TPCH_PART, {P_BRAND, TPCH_NOT_IN, {"Brand#45"}},
                      {P_TYPE, TPCH_NOT_IN, {"MEDIUM POLISHED*"}},
                      IN(P_SIZE, "3", "9", "14", "19", "23", "36", "45", "49"))}},
    [17] = {1, {WHERE(TPCH_PART, IN(P_BRAND, "Brand#23"), IN(P_CONTAINER, "MED BOX"))}},
    [19] = {2, {{TPCH_LINEITEM, {{BETWEEN(L_QUANTITY, "1", "11"), BY_AIR_IN_PERSON},
                                 {BETWEEN(L_QUANTITY, "10", "20"), BY_AIR_IN_PERSON},
                                 {BETWEEN(L_QUANTITY, "20", "30"), BY_AIR_IN_PERSON}}},
                {TPCH_PART, {{IN(P_BRAND, "Brand#12"), BETWEEN(P_SIZE, "1", "5"),
                              IN(P_CONTAINER, "SM BOX", "SM CASE", "SM PACK", "SM PKG")},
                             {IN(P_BRAND, "Brand#23"), BETWEEN(P_SIZE, "1", "10"),
                              IN(P_CONTAINER, "MED BAG", "MED BOX", "MED PACK", "MED PKG")},
                             {IN(P_BRAND, "Brand#34"), BETWEEN(P_SIZE, "1", "15"),
                              IN(P_CONTAINER, "LG BOX", "LG CASE", "LG PACK", "LG PKG")}}}}},
    /* The table's counts for these two are taken as exchanged, since only Q21 reads orders. */
    [20] = {1, {WHERE(TPCH_LINEITEM, BETWEEN(L_SHIPDATE, "1994-01-01", "1994-12-31"))}},
    [21] = {3, {WHERE(TPCH_LINEITEM, PRECEDES(L_COMMITDATE, L_RECEIPTDATE)),
                WHERE(TPCH_ORDERS, IN(O_ORDERSTATUS, "F")),
                WHERE(TPCH_SUPPLIER, IN(S_NATIONKEY, "*/SAUDI ARABIA"))}},
    [22] = {1, {WHERE(TPCH_CUSTOMER, {C_ACCTBAL, TPCH_GREATER, {"0.00"}},
                      IN(C_PHONE, "13", "17", "18", "23", "29", "30", "31"))},
            &mean_balance},
};
/* clang-format on */

const struct tpch_query *tpch_query(unsigned number)
{
    return number <= TPCH_LAST_QUERY && queries[number].scan_count ? &queries[number] : NULL;
}

void tpch_query_columns(const struct tpch_query *query, struct tpch_column_set *set)
{
    for (unsigned scan = 0; scan < query->scan_count; scan++)
        for (unsigned clause = 0; clause < TPCH_MOST_CLAUSES; clause++)
            for (unsigned i = 0; i < TPCH_MOST_CONDITIONS; i++) {
                const struct tpch_condition *condition = &query->scans[scan].clauses[clause][i];
                set->has[condition->column] = set->has[condition->other] = true;
            }
    for (unsigned key = 0; query->aggregate && key < TPCH_MOST_KEYS; key++)
        set->has[query->aggregate->keys[key]] = true;
    for (unsigned term = 0; query->aggregate && term < TPCH_MOST_TERMS; term++)
        set->has[query->aggregate->terms[term].column] = true;
    set->has[TPCH_NO_COLUMN] = false;
}

bool tpch_is_summed(const struct tpch_aggregate *aggregate, unsigned term)
{
    for (unsigned i = 0; i < TPCH_MOST_OUTPUTS && aggregate->outputs[i].name; i++)
        if (aggregate->outputs[i].function != TPCH_COUNT && aggregate->outputs[i].term == term)
            return true;
    return false;
}

static uint32_t groups_from(const struct tpch_aggregate *aggregate, unsigned first_key)
{
    uint32_t groups = 1;
    for (unsigned key = first_key; key < TPCH_MOST_KEYS && aggregate->keys[key]; key++)
        groups *= tpch_codes(aggregate->keys[key]);
    return groups;
}

uint32_t tpch_groups(const struct tpch_aggregate *aggregate)
{
    return groups_from(aggregate, 0);
}

uint32_t tpch_group_code(const struct tpch_aggregate *aggregate, uint32_t group, unsigned key)
{
    return group / groups_from(aggregate, key + 1) % tpch_codes(aggregate->keys[key]);
}
