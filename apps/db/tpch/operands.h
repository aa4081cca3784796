/* A condition's literals, as values of its column. */
#ifndef PIMRT_APPS_DB_TPCH_OPERANDS_H
#define PIMRT_APPS_DB_TPCH_OPERANDS_H

#include "apps/db/tpch/queries.h"

struct tpch_operands {
    int64_t values[2];            /* Of a comparison or a range. */
    bool listed[TPCH_MOST_CODES]; /* For IN and NOT IN: whether each code fits a pattern. */
};

struct tpch_operands tpch_operands(const struct tpch_condition *condition);

#endif
