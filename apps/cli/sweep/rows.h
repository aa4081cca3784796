/* A sweep's output, made from its journal: a row for each run, in the order of the points. */
#ifndef PIMRT_APPS_CLI_SWEEP_ROWS_H
#define PIMRT_APPS_CLI_SWEEP_ROWS_H

#include "apps/cli/sweep/journal.h"

/*
 * The text of one JSON object for each run at @p point. A point that is not done has one, with
 * "error"; so has a program that prints anything but objects, with "output".
 */
struct words rows_of_point(struct journal *journal, size_t point);

/* Why a point with this record, or with NULL, is not done. The caller frees it. */
char *rows_failure(const json_t *record);

/* Writes the points from @p first up to @p end as JSON Lines. */
void rows_write_json(FILE *file, struct journal *journal, size_t first, size_t end);

#endif
