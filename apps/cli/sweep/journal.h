/*
 * The jobs' records, in the order in which they came. Lines are only ever appended, so that a
 * crash can tear the last one at worst. A point's newest record counts.
 *
 * Later releases resume it: the first line never changes, and lines of unknown kinds are skipped.
 */
#ifndef PIMRT_APPS_CLI_SWEEP_JOURNAL_H
#define PIMRT_APPS_CLI_SWEEP_JOURNAL_H

#include <sys/types.h>

#include "apps/cli/sweep/plan.h"

enum point_state { POINT_MISSING, POINT_FAILED, POINT_DONE };

struct journal_entry {
    off_t offset;
    enum point_state state;
};

struct journal {
    const struct plan *plan;
    const char *path; /* NULL if it ends with the process. */
    FILE *file;
    struct journal_entry *entries; /* One for each point. */
    size_t done;
    json_t *versions; /* For each version of pimrt, how many of those points it did. */
    bool sealed;      /* Every point is done, and the output was written. */
    bool frozen;      /* New records change their points' states, but are not kept. */
    int error;        /* The errno value of a failed read or write, or 0. */
};

/*
 * Locks and reads the journal at @p path, or starts one, and prints why if it cannot. A sealed one
 * whose @p output was removed starts over. Call journal_close() either way.
 */
enum exit_status journal_open(struct journal *journal, const struct plan *plan, const char *path,
                              const char *output);

/*
 * Keeps @p line, unless its point is done already.
 * @return Its record, which the caller releases; NULL if it is no whole record of this sweep.
 */
json_t *journal_add(struct journal *journal, const char *line);

/* @return The point's record, which the caller releases; NULL if it has none. */
json_t *journal_record(struct journal *journal, size_t point);

void journal_seal(struct journal *journal);

/* Prints the error, if a read or a write has failed. */
enum exit_status journal_status(const struct journal *journal);

void journal_close(struct journal *journal);

#endif
