/*
 * Where a sweep's rows go: standard output, or a file with its journal beside it. The file is
 * always what the journal gives, or empty, or absent. So any other content is somebody else's.
 */
#ifndef PIMRT_APPS_SWEEP_RESULTS_H
#define PIMRT_APPS_SWEEP_RESULTS_H

#include "apps/sweep/journal.h"

struct results {
    struct journal journal;
    char *path, *journal_path; /* NULL for standard output. */
    bool csv;
    size_t printed; /* The points on standard output so far. */
};

/* Takes up what an earlier run left at @p path, or prints why not. Close it either way. */
enum exit_status results_open(struct results *results, const struct plan *plan, const char *path,
                              bool csv);

/* Call it before the journal grows. */
enum exit_status results_withdraw(const struct results *results);

/* Prints the JSON Lines that no unfinished point comes before, if they go to standard output. */
void results_stream(struct results *results);

/* Writes the rest, and reports the points that are not done. */
enum exit_status results_finish(struct results *results);

void results_close(struct results *results);

#endif
