/* Names, positions and vocabularies are those that the TPC-H specification fixes. */
#include "apps/db/tpch/schema.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "apps/db/tpch/date.h"
#include "apps/db/tpch/decimal.h"

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

static const char *const nations[] = {
    "AFRICA/ALGERIA",
    "AMERICA/ARGENTINA",
    "AMERICA/BRAZIL",
    "AMERICA/CANADA",
    "MIDDLE EAST/EGYPT",
    "AFRICA/ETHIOPIA",
    "EUROPE/FRANCE",
    "EUROPE/GERMANY",
    "ASIA/INDIA",
    "ASIA/INDONESIA",
    "MIDDLE EAST/IRAN",
    "MIDDLE EAST/IRAQ",
    "ASIA/JAPAN",
    "MIDDLE EAST/JORDAN",
    "AFRICA/KENYA",
    "AFRICA/MOROCCO",
    "AFRICA/MOZAMBIQUE",
    "AMERICA/PERU",
    "ASIA/CHINA",
    "EUROPE/ROMANIA",
    "MIDDLE EAST/SAUDI ARABIA",
    "ASIA/VIETNAM",
    "EUROPE/RUSSIA",
    "EUROPE/UNITED KINGDOM",
    "AMERICA/UNITED STATES",
};

enum {
    LAST_NATION = sizeof nations / sizeof *nations - 1,
    MOST_CENTS = 999999999, /* With it, a crossbar's sum of Q1's charges takes 55 columns. */
};

const struct tpch_column_info tpch_columns[TPCH_COLUMNS] = {
    [L_ORDERKEY] = {"l_orderkey", 0, TPCH_KEY, 0, INT64_MAX},
    [L_QUANTITY] = {"l_quantity", 4, TPCH_NUMBER, 0, UINT16_MAX},
    [L_EXTENDEDPRICE] = {"l_extendedprice", 5, TPCH_NUMBER, 0, MOST_CENTS, 2},
    [L_DISCOUNT] = {"l_discount", 6, TPCH_NUMBER, 0, 100, 2},
    [L_TAX] = {"l_tax", 7, TPCH_NUMBER, 0, 100, 2},
    /* These two are in Q1's order of output. */
    [L_RETURNFLAG] = {"l_returnflag", 8, TPCH_CATEGORY, .words = {WORDS("A", "N", "R")}},
    [L_LINESTATUS] = {"l_linestatus", 9, TPCH_CATEGORY, .words = {WORDS("F", "O")}},
    [L_SHIPDATE] = {"l_shipdate", 10, TPCH_DATE},
    [L_COMMITDATE] = {"l_commitdate", 11, TPCH_DATE},
    [L_RECEIPTDATE] = {"l_receiptdate", 12, TPCH_DATE},
    [L_SHIPINSTRUCT] = {"l_shipinstruct", 13, TPCH_CATEGORY,
                        .words = {WORDS("COLLECT COD", "DELIVER IN PERSON", "NONE",
                                        "TAKE BACK RETURN")}},
    [L_SHIPMODE] = {"l_shipmode", 14, TPCH_CATEGORY,
                    .words = {WORDS("AIR", "FOB", "MAIL", "RAIL", "REG AIR", "SHIP", "TRUCK")}},

    [O_ORDERKEY] = {"o_orderkey", 0, TPCH_KEY, 0, INT64_MAX},
    [O_ORDERSTATUS] = {"o_orderstatus", 2, TPCH_CATEGORY, .words = {WORDS("F", "O", "P")}},
    [O_ORDERDATE] = {"o_orderdate", 4, TPCH_DATE},

    [P_PARTKEY] = {"p_partkey", 0, TPCH_KEY, 0, INT64_MAX},
    [P_BRAND] = {"p_brand", 3, TPCH_CATEGORY,
                 .words = {WORDS("Brand#"), WORDS("1", "2", "3", "4", "5"),
                           WORDS("1", "2", "3", "4", "5")}},
    [P_TYPE] = {"p_type", 4, TPCH_CATEGORY,
                .words = {WORDS("ECONOMY ", "LARGE ", "MEDIUM ", "PROMO ", "SMALL ", "STANDARD "),
                          WORDS("ANODIZED ", "BRUSHED ", "BURNISHED ", "PLATED ", "POLISHED "),
                          WORDS("BRASS", "COPPER", "NICKEL", "STEEL", "TIN")}},
    [P_SIZE] = {"p_size", 5, TPCH_NUMBER, 0, UINT8_MAX},
    [P_CONTAINER] = {"p_container", 6, TPCH_CATEGORY,
                     .words = {WORDS("JUMBO ", "LG ", "MED ", "SM ", "WRAP "),
                               WORDS("BAG", "BOX", "CAN", "CASE", "DRUM", "JAR", "PACK", "PKG")}},

    [C_CUSTKEY] = {"c_custkey", 0, TPCH_KEY, 0, INT64_MAX},
    [C_NATIONKEY] = {"c_nationkey", 3, TPCH_NATION, 0, LAST_NATION},
    [C_PHONE] = {"c_phone", 4, TPCH_PHONE, 0, 99},
    [C_ACCTBAL] = {"c_acctbal", 5, TPCH_NUMBER, -MOST_CENTS, MOST_CENTS, 2},
    [C_MKTSEGMENT] = {"c_mktsegment", 6, TPCH_CATEGORY,
                      .words = {WORDS("AUTOMOBILE", "BUILDING", "FURNITURE", "HOUSEHOLD",
                                      "MACHINERY")}},

    [S_SUPPKEY] = {"s_suppkey", 0, TPCH_KEY, 0, INT64_MAX},
    [S_NATIONKEY] = {"s_nationkey", 3, TPCH_NATION, 0, LAST_NATION},
};

const struct tpch_relation_info tpch_relations[TPCH_RELATIONS] = {
    [TPCH_LINEITEM] = {"lineitem", 16, L_ORDERKEY, L_SHIPMODE},
    [TPCH_ORDERS] = {"orders", 9, O_ORDERKEY, O_ORDERDATE},
    [TPCH_PART] = {"part", 9, P_PARTKEY, P_CONTAINER},
    [TPCH_CUSTOMER] = {"customer", 8, C_CUSTKEY, C_MKTSEGMENT},
    [TPCH_SUPPLIER] = {"supplier", 7, S_SUPPKEY, S_NATIONKEY},
};

static uint32_t count_words(const char *const *words)
{
    uint32_t count = 1;
    while (words[count])
        count++;
    return count;
}

/* How many texts the lists from @p first on can make. */
static uint32_t count_texts(const struct tpch_column_info *info, unsigned first)
{
    uint32_t count = 1;
    for (unsigned i = first; i < TPCH_MOST_WORDS && info->words[i]; i++)
        count *= count_words(info->words[i]);
    return count;
}

uint32_t tpch_codes(enum tpch_column column)
{
    const struct tpch_column_info *info = &tpch_columns[column];
    return info->kind == TPCH_CATEGORY ? count_texts(info, 0) : (uint32_t)info->most + 1;
}

const char *tpch_spell(enum tpch_column column, uint32_t code, char text[TPCH_TEXT_BYTES])
{
    const struct tpch_column_info *info = &tpch_columns[column];
    if (info->kind == TPCH_NATION)
        return nations[code];
    if (info->kind != TPCH_CATEGORY)
        (void)snprintf(text, TPCH_TEXT_BYTES, "%u", (unsigned)code);
    char *end = text;
    for (unsigned i = 0; i < TPCH_MOST_WORDS && info->words[i]; i++)
        end = stpcpy(end,
                     info->words[i][code / count_texts(info, i + 1) % count_words(info->words[i])]);
    return text;
}

/* No word starts another of its list, so the first that fits is the one. */
static bool parse_category(const struct tpch_column_info *info, const char *text, int64_t *code)
{
    *code = 0;
    for (unsigned i = 0; i < TPCH_MOST_WORDS && info->words[i]; i++) {
        const char *const *word = info->words[i];
        while (*word && strncasecmp(text, *word, strlen(*word)) != 0)
            word++;
        if (!*word)
            return false;
        text += strlen(*word);
        *code = *code * count_words(info->words[i]) + (word - info->words[i]);
    }
    return !*text;
}

static const char *parse_phone(const char *text, int64_t *code)
{
    if (strspn(text, "0123456789") < 2)
        return "does not start with a country code of two digits";
    *code = (text[0] - '0') * 10 + (text[1] - '0');
    return NULL;
}

static const char *parse_number(const struct tpch_column_info *info, const char *text,
                                int64_t *value, char objection[TPCH_OBJECTION_BYTES])
{
    const char *problem = decimal_parse(text, info->places, value);
    if (problem || (*value >= info->least && *value <= info->most))
        return problem;
    char least[DECIMAL_TEXT_BYTES], most[DECIMAL_TEXT_BYTES];
    (void)snprintf(objection, TPCH_OBJECTION_BYTES, "does not fit its field, which holds %s to %s",
                   decimal_format(info->least, info->places, least),
                   decimal_format(info->most, info->places, most));
    return objection;
}

const char *tpch_parse(enum tpch_column column, const char *text, int64_t *value,
                       char objection[TPCH_OBJECTION_BYTES])
{
    const struct tpch_column_info *info = &tpch_columns[column];
    if (!*text)
        return "is empty; TPC-H has no nulls";
    if (info->kind == TPCH_DATE)
        return date_parse(text, value);
    if (info->kind == TPCH_PHONE)
        return parse_phone(text, value);
    if (info->kind != TPCH_CATEGORY)
        return parse_number(info, text, value, objection);
    if (parse_category(info, text, value))
        return NULL;
    char example[TPCH_TEXT_BYTES];
    (void)snprintf(objection, TPCH_OBJECTION_BYTES,
                   "is none of the %u values that TPC-H defines, such as \"%s\"",
                   (unsigned)tpch_codes(column), tpch_spell(column, 0, example));
    return objection;
}
