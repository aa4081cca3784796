#include "apps/db/tpch/operands.h"

#include <fnmatch.h>

static void list_matches(enum tpch_column column, const char *pattern, bool *listed)
{
    char text[TPCH_TEXT_BYTES];
    for (uint32_t code = 0; code < tpch_codes(column); code++)
        listed[code] |= !fnmatch(pattern, tpch_spell(column, code, text), 0);
}

struct tpch_operands tpch_operands(const struct tpch_condition *condition)
{
    struct tpch_operands operands = {0};
    char objection[TPCH_OBJECTION_BYTES];
    for (unsigned i = 0; i < TPCH_MOST_LITERALS && condition->literals[i]; i++)
        if (condition->test == TPCH_IN || condition->test == TPCH_NOT_IN)
            list_matches(condition->column, condition->literals[i], operands.listed);
        else
            tpch_parse(condition->column, condition->literals[i], &operands.values[i], objection);
    return operands;
}
