/* What each scope should give, worked out row by row on the host. */
#ifndef PIMRT_APPS_DB_TPCH_REFERENCE_H
#define PIMRT_APPS_DB_TPCH_REFERENCE_H

#include <pimrt/scope.h>

#include "apps/db/tpch/database.h"
#include "apps/db/tpch/decimal.h"
#include "apps/db/tpch/queries.h"

enum { TPCH_MOST_GROUPS = 6, TPCH_SCOPE_WORDS = PIM_SCOPE_ROWS / 64 };

struct tpch_totals {
    uint64_t count;
    decimal sums[TPCH_MOST_TERMS]; /* 0 for a term that is not summed. */
};

struct tpch_expected {
    uint64_t passes[TPCH_SCOPE_WORDS]; /* A bit for each row. */
    struct tpch_totals groups[TPCH_MOST_GROUPS];
};

/* @return One for each scope of the scan's relation, to free(); NULL if memory ran out. */
struct tpch_expected *tpch_reference(const struct tpch_database *database,
                                     const struct tpch_scan *scan,
                                     const struct tpch_aggregate *aggregate);

#endif
