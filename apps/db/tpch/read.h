/* Reading dbgen's .tbl files, and the same tables as a spreadsheet or a database saves them. */
#ifndef PIMRT_APPS_DB_TPCH_READ_H
#define PIMRT_APPS_DB_TPCH_READ_H

#include "apps/db/tpch/database.h"
#include "apps/input/input.h"

/* Appends the rows of the file at @p path. @return false after filling in @p error. */
bool tpch_read_file(const char *path, enum tpch_relation relation, struct tpch_database *database,
                    struct input_error *error);

/* Likewise for each relation that @p database keeps, from its file in @p folder. */
bool tpch_read_folder(const char *folder, struct tpch_database *database,
                      struct input_error *error);

#endif
