/* Running a YCSB workload on host cores, with the database in the bulk-bitwise module. */
#ifndef PIMRT_APPS_DB_YCSB_RUN_H
#define PIMRT_APPS_DB_YCSB_RUN_H

#include <stdatomic.h>

#include "apps/db/ycsb/sequence.h"

struct ycsb_result {
    uint64_t records_found; /* By all scans together. */
    uint64_t wrong_results; /* Scans that differ from the reference, and inserts that were lost. */
};

/*
 * Loads the records and runs @p sequence from its start. @p progress gets the share that is done.
 * @return NULL, or what went wrong.
 */
const char *ycsb_run(pim_machine *machine, const struct ycsb_sequence *sequence,
                     _Atomic double *progress, struct ycsb_result *result);

#endif
