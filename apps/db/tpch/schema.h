/* The relations and columns of TPC-H that the PIM sections use. Every value is a whole number. */
#ifndef PIMRT_APPS_DB_TPCH_SCHEMA_H
#define PIMRT_APPS_DB_TPCH_SCHEMA_H

#include <stdbool.h>
#include <stdint.h>

enum tpch_column {
    TPCH_NO_COLUMN,
    L_ORDERKEY,
    L_QUANTITY,
    L_EXTENDEDPRICE,
    L_DISCOUNT,
    L_TAX,
    L_RETURNFLAG,
    L_LINESTATUS,
    L_SHIPDATE,
    L_COMMITDATE,
    L_RECEIPTDATE,
    L_SHIPINSTRUCT,
    L_SHIPMODE,
    O_ORDERKEY,
    O_ORDERSTATUS,
    O_ORDERDATE,
    P_PARTKEY,
    P_BRAND,
    P_TYPE,
    P_SIZE,
    P_CONTAINER,
    C_CUSTKEY,
    C_NATIONKEY,
    C_PHONE,
    C_ACCTBAL,
    C_MKTSEGMENT,
    S_SUPPKEY,
    S_NATIONKEY,
    TPCH_COLUMNS
};

enum tpch_relation {
    TPCH_LINEITEM,
    TPCH_ORDERS,
    TPCH_PART,
    TPCH_CUSTOMER,
    TPCH_SUPPLIER,
    TPCH_RELATIONS
};

enum tpch_kind {
    TPCH_KEY, /* Checked in a file, and used by no query. */
    TPCH_NUMBER,
    TPCH_DATE,
    TPCH_CATEGORY, /* The index of a text among all that the column's words can make. */
    TPCH_NATION,
    TPCH_PHONE, /* Its country code. */
};

enum {
    TPCH_MOST_WORDS = 3,
    TPCH_MOST_CODES = 256,
    TPCH_TEXT_BYTES = 48,
    TPCH_OBJECTION_BYTES = 160
};

struct tpch_column_info {
    const char *name;
    uint8_t position; /* Among the fields of a .tbl file, from 0. */
    enum tpch_kind kind;
    int64_t least, most; /* Of all kinds but dates and categories. */
    uint8_t places;
    /* A category is a word from each of these lists in turn. They end in NULL. */
    const char *const *words[TPCH_MOST_WORDS];
};

struct tpch_relation_info {
    const char *name;
    uint8_t fields;
    enum tpch_column first, last;
};

extern const struct tpch_column_info tpch_columns[TPCH_COLUMNS];
extern const struct tpch_relation_info tpch_relations[TPCH_RELATIONS];

/* A row of any relation. The other relations' columns are unused. */
struct tpch_row {
    int64_t at[TPCH_COLUMNS];
};

struct tpch_column_set {
    bool has[TPCH_COLUMNS];
};

/* The number of values of a column that has at most TPCH_MOST_CODES, which count from 0. */
uint32_t tpch_codes(enum tpch_column column);

/* The text of such a value. That of a nation is "REGION/NATION". */
const char *tpch_spell(enum tpch_column column, uint32_t code, char text[TPCH_TEXT_BYTES]);

/* Reads a field of a file. @return NULL, or what is wrong with it, to follow it in a sentence. */
const char *tpch_parse(enum tpch_column column, const char *text, int64_t *value,
                       char objection[TPCH_OBJECTION_BYTES]);

#endif
