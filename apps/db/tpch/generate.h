/* Seeded tables with TPC-H's sizes and ranges of values. They are not the rows that dbgen makes. */
#ifndef PIMRT_APPS_DB_TPCH_GENERATE_H
#define PIMRT_APPS_DB_TPCH_GENERATE_H

#include "apps/db/tpch/database.h"

/* The rows do not depend on which columns @p database keeps. @return false if memory ran out. */
bool tpch_generate(double scale, uint64_t seed, struct tpch_database *database);

#endif
