/*
 * Where a sweep's rows go: standard output, or a file with its journal beside it. The file is
 * always what the journal gives, or empty, or absent. So any other content is somebody else's.
 * That holds across releases only while the same records give the same bytes.
 */
#ifndef PIMRT_APPS_CLI_SWEEP_DESTINATION_H
#define PIMRT_APPS_CLI_SWEEP_DESTINATION_H

#include "apps/cli/sweep/journal.h"

struct destination {
    struct journal journal;
    char *path, *journal_path; /* NULL for standard output. */
    bool csv;
    size_t printed; /* The points on standard output so far. */
};

/* Takes up what an earlier run left at @p path, or prints why not. Close it either way. */
enum exit_status destination_open(struct destination *destination, const struct plan *plan,
                                  const char *path, bool csv);

/* Call it before the journal grows. */
enum exit_status destination_withdraw(const struct destination *destination);

/* Prints the JSON Lines that no unfinished point comes before, if they go to standard output. */
void destination_stream(struct destination *destination);

/* Writes the rest, and reports the points that are not done. */
enum exit_status destination_finish(struct destination *destination);

void destination_close(struct destination *destination);

#endif
