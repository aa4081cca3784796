#include "apps/db/tpch/database.h"

#include <stdlib.h>

enum { FIRST_ROOM = 4096 };

bool tpch_keeps(const struct tpch_database *database, enum tpch_relation relation)
{
    const struct tpch_relation_info *info = &tpch_relations[relation];
    for (enum tpch_column column = info->first; column <= info->last; column++)
        if (database->kept.has[column])
            return true;
    return false;
}

static uint8_t bytes_of(const struct tpch_column_info *info)
{
    if (info->least < 0 || info->most > UINT16_MAX)
        return sizeof(int32_t);
    return info->kind == TPCH_DATE || info->most > UINT8_MAX ? sizeof(uint16_t) : sizeof(uint8_t);
}

static bool grow(struct tpch_database *database, enum tpch_relation relation)
{
    const struct tpch_relation_info *info = &tpch_relations[relation];
    const size_t room = database->room[relation] ? 2 * database->room[relation] : FIRST_ROOM;
    for (enum tpch_column column = info->first; column <= info->last; column++) {
        struct tpch_values *values = &database->columns[column];
        if (!database->kept.has[column])
            continue;
        values->bytes = bytes_of(&tpch_columns[column]);
        void *data = reallocarray(values->data, room, values->bytes);
        if (!data)
            return false;
        values->data = data;
    }
    database->room[relation] = room;
    return true;
}

static void put(struct tpch_values *values, size_t row, int64_t value)
{
    if (values->bytes == sizeof(uint8_t))
        ((uint8_t *)values->data)[row] = (uint8_t)value;
    else if (values->bytes == sizeof(uint16_t))
        ((uint16_t *)values->data)[row] = (uint16_t)value;
    else
        ((int32_t *)values->data)[row] = (int32_t)value;
    if (value < values->least)
        values->least = value;
    if (value > values->most)
        values->most = value;
}

bool tpch_append(struct tpch_database *database, enum tpch_relation relation,
                 const struct tpch_row *row)
{
    const struct tpch_relation_info *info = &tpch_relations[relation];
    if (database->rows[relation] == database->room[relation] && !grow(database, relation))
        return false;
    for (enum tpch_column column = info->first; column <= info->last; column++)
        if (database->kept.has[column])
            put(&database->columns[column], database->rows[relation], row->at[column]);
    database->rows[relation]++;
    return true;
}

void tpch_database_free(struct tpch_database *database)
{
    for (enum tpch_column column = 0; column < TPCH_COLUMNS; column++)
        free(database->columns[column].data);
}
