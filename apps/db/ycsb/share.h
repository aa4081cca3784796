/* One thread's part of each operation: the work on its own scopes. Call these from its core. */
#ifndef PIMRT_APPS_DB_YCSB_SHARE_H
#define PIMRT_APPS_DB_YCSB_SHARE_H

#include <pimrt/table.h>

#include "apps/db/ycsb/sequence.h"

struct ycsb_share {
    pim_table *table;
    const struct ycsb_layout *layout;
    uint32_t first_scope, end_scope;
    bool flushes; /* The program itself keeps the caches coherent, as sw-flush asks. */
};

struct ycsb_findings {
    uint32_t found;
    uint32_t wrong; /* Of those: outside the range, not yet inserted, or with a wrong field. */
};

struct ycsb_findings ycsb_share_scan(const struct ycsb_share *share,
                                     const struct ycsb_operation *scan);

/* Does nothing if @p record belongs in another thread's scope. */
void ycsb_share_insert(const struct ycsb_share *share, uint32_t record);

#endif
