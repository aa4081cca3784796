/* Filling the database before a run and inspecting it afterwards, at no cost in model time. */
#ifndef PIMRT_APPS_DB_YCSB_LOAD_H
#define PIMRT_APPS_DB_YCSB_LOAD_H

#include <pimrt/table.h>

#include "apps/db/ycsb/layout.h"

/* Writes the first @p records records. @return false, with pim_last_error() set, on failure. */
bool ycsb_load(pim_table *table, const struct ycsb_layout *layout, uint32_t records);

/* Whether the key and all fields of @p record are in its row. */
bool ycsb_is_stored(const pim_table *table, const struct ycsb_layout *layout, uint32_t record);

#endif
