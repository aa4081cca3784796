#include "apps/db/tpch/generate.h"

#include <math.h>
#include <pimrt/random.h>

#include "apps/db/tpch/date.h"

enum { MOST_ITEMS = 7, FIRST_COUNTRY_CODE = 10 };

/* Codes, in the order of the schema's words. */
enum { FLAG_ACCEPTED, FLAG_NONE, FLAG_RETURNED };
enum { STATUS_FINISHED, STATUS_OPEN, STATUS_PARTIAL };

static int64_t between(uint64_t *random, int32_t least, int32_t most)
{
    return least + (int64_t)pim_random_below(random, (uint32_t)(most - least + 1));
}

static void draw_code(uint64_t *random, enum tpch_column column, struct tpch_row *row)
{
    row->at[column] = pim_random_below(random, tpch_codes(column));
}

static void draw_item(uint64_t *random, struct tpch_row *row)
{
    const int32_t today = date_days(1995, 6, 17);
    int64_t *at = row->at;
    at[L_QUANTITY] = between(random, 1, 50);
    at[L_EXTENDEDPRICE] = at[L_QUANTITY] * between(random, 90000, 209900);
    at[L_DISCOUNT] = between(random, 0, 10);
    at[L_TAX] = between(random, 0, 8);
    at[L_SHIPDATE] = at[O_ORDERDATE] + between(random, 1, 121);
    at[L_COMMITDATE] = at[O_ORDERDATE] + between(random, 30, 90);
    at[L_RECEIPTDATE] = at[L_SHIPDATE] + between(random, 1, 30);
    at[L_RETURNFLAG] = at[L_RECEIPTDATE] > today ? FLAG_NONE
                       : between(random, 0, 1)   ? FLAG_RETURNED
                                                 : FLAG_ACCEPTED;
    at[L_LINESTATUS] = at[L_SHIPDATE] > today ? STATUS_OPEN : STATUS_FINISHED;
    draw_code(random, L_SHIPINSTRUCT, row);
    draw_code(random, L_SHIPMODE, row);
}

/* An order's status follows from its items, so it draws them even if they are not kept. */
static bool add_order(uint64_t *random, struct tpch_database *database, struct tpch_row *row)
{
    row->at[O_ORDERDATE] = between(random, date_days(1992, 1, 1), date_days(1998, 8, 2));
    const int64_t items = between(random, 1, MOST_ITEMS);
    for (int64_t item = 0; item < items; item++) {
        draw_item(random, row);
        const bool agrees = !item || row->at[O_ORDERSTATUS] == row->at[L_LINESTATUS];
        row->at[O_ORDERSTATUS] = agrees ? row->at[L_LINESTATUS] : STATUS_PARTIAL;
        if (!tpch_append(database, TPCH_LINEITEM, row))
            return false;
    }
    return tpch_append(database, TPCH_ORDERS, row);
}

static bool add_part(uint64_t *random, struct tpch_database *database, struct tpch_row *row)
{
    draw_code(random, P_BRAND, row);
    draw_code(random, P_TYPE, row);
    draw_code(random, P_CONTAINER, row);
    row->at[P_SIZE] = between(random, 1, 50);
    return tpch_append(database, TPCH_PART, row);
}

static bool add_customer(uint64_t *random, struct tpch_database *database, struct tpch_row *row)
{
    draw_code(random, C_NATIONKEY, row);
    draw_code(random, C_MKTSEGMENT, row);
    row->at[C_PHONE] = FIRST_COUNTRY_CODE + row->at[C_NATIONKEY];
    row->at[C_ACCTBAL] = between(random, -99999, 999999);
    return tpch_append(database, TPCH_CUSTOMER, row);
}

static bool add_supplier(uint64_t *random, struct tpch_database *database, struct tpch_row *row)
{
    draw_code(random, S_NATIONKEY, row);
    return tpch_append(database, TPCH_SUPPLIER, row);
}

bool tpch_generate(double scale, uint64_t seed, struct tpch_database *database)
{
    static const struct {
        enum tpch_relation relation;
        uint32_t rows_at_scale_1;
        bool (*add)(uint64_t *random, struct tpch_database *database, struct tpch_row *row);
    } makers[] = {
        {TPCH_ORDERS, 1500000, add_order},
        {TPCH_PART, 200000, add_part},
        {TPCH_CUSTOMER, 150000, add_customer},
        {TPCH_SUPPLIER, 10000, add_supplier},
    };
    for (size_t i = 0; i < sizeof makers / sizeof *makers; i++) {
        const enum tpch_relation relation = makers[i].relation;
        if (!tpch_keeps(database, relation) &&
            !(relation == TPCH_ORDERS && tpch_keeps(database, TPCH_LINEITEM)))
            continue;
        const size_t rows = (size_t)fmax(1, round(scale * makers[i].rows_at_scale_1));
        uint64_t random = pim_random_stream(seed, relation);
        struct tpch_row row = {0};
        while (database->rows[relation] < rows)
            if (!makers[i].add(&random, database, &row))
                return false;
    }
    return true;
}
