/*
 * The host's copy of the columns that the queries use, at one to four bytes a value. It feeds the
 * reference, and the scopes of each fresh machine.
 */
#ifndef PIMRT_APPS_DB_TPCH_DATABASE_H
#define PIMRT_APPS_DB_TPCH_DATABASE_H

#include <stddef.h>

#include "apps/db/tpch/schema.h"

struct tpch_values {
    void *data;
    uint8_t bytes;       /* Of each value. */
    int64_t least, most; /* Of the values and 0. */
};

/* Set kept, and zero the rest. */
struct tpch_database {
    struct tpch_column_set kept;
    size_t rows[TPCH_RELATIONS], room[TPCH_RELATIONS];
    struct tpch_values columns[TPCH_COLUMNS];
};

/* Whether any column of @p relation is kept. */
bool tpch_keeps(const struct tpch_database *database, enum tpch_relation relation);

/* @return false if memory ran out. */
bool tpch_append(struct tpch_database *database, enum tpch_relation relation,
                 const struct tpch_row *row);

void tpch_database_free(struct tpch_database *database);

static inline int64_t tpch_value(const struct tpch_database *database, enum tpch_column column,
                                 size_t row)
{
    const struct tpch_values *values = &database->columns[column];
    if (values->bytes == sizeof(uint8_t))
        return ((const uint8_t *)values->data)[row];
    if (values->bytes == sizeof(uint16_t))
        return ((const uint16_t *)values->data)[row];
    return ((const int32_t *)values->data)[row];
}

#endif
