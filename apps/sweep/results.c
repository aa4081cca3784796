#include "apps/sweep/results.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/cli/output.h"
#include "apps/sweep/csv.h"
#include "apps/sweep/rows.h"

enum { MOST_FAILURES_SHOWN = 20 };

/* @p arg points to a pointer, because reading the journal moves its file position. */
static void write_rest(FILE *file, const void *arg)
{
    struct results *results = *(struct results *const *)arg;
    if (results->csv)
        csv_write(file, &results->journal);
    else
        rows_write_json(file, &results->journal, results->printed, results->journal.plan->points);
}

struct comparison {
    FILE *existing;
    bool differs;
};

static ssize_t compare(void *cookie, const char *bytes, size_t count)
{
    struct comparison *comparison = cookie;
    int byte;
    for (size_t i = 0; i < count && (byte = getc(comparison->existing)) != EOF; i++)
        comparison->differs |= byte != (unsigned char)bytes[i];
    return (ssize_t)count;
}

/*
 * Whether the file is the journal's output or the start of it, so that replacing it loses nothing.
 */
static bool follows_from_journal(struct results *results)
{
    struct comparison comparison = {fopen(results->path, "re"), false};
    if (!comparison.existing)
        return errno == ENOENT;
    FILE *sink =
        allocated(fopencookie(&comparison, "w", (cookie_io_functions_t){.write = compare}));
    write_rest(sink, &results);
    (void)fclose(sink);
    const bool follows =
        !comparison.differs && getc(comparison.existing) == EOF && !ferror(comparison.existing);
    (void)fclose(comparison.existing);
    return follows;
}

static enum exit_status refuse_file(const char *path)
{
    return complain(EXIT_BAD_INPUT,
                    "%s holds something other than this sweep's output; remove it, or choose "
                    "another --out",
                    path);
}

enum exit_status results_open(struct results *results, const struct plan *plan, const char *path,
                              bool csv)
{
    *results = (struct results){.csv = csv};
    if (!path)
        return journal_open(&results->journal, plan, NULL, NULL);
    struct stat status;
    const bool exists = !stat(path, &status);
    if (exists && !S_ISREG(status.st_mode))
        return complain(EXIT_BAD_INPUT, "--out needs a regular file, and %s is none", path);
    if (output_check(path) != EXIT_DONE)
        return EXIT_BAD_INPUT;
    /* Links to one file lead to one journal, and so to one lock. */
    results->path = realpath(path, NULL);
    if (!results->path)
        results->path = allocated(strdup(path));
    results->journal_path = formatted("%s.journal", results->path);
    if (exists && status.st_size && access(results->journal_path, F_OK))
        return refuse_file(path);

    const enum exit_status opened =
        journal_open(&results->journal, plan, results->journal_path, results->path);
    if (opened == EXIT_DONE && !follows_from_journal(results))
        return refuse_file(path);
    return opened;
}

enum exit_status results_withdraw(const struct results *results)
{
    if (results->path && truncate(results->path, 0) && errno != ENOENT)
        return complain(EXIT_RUN_FAILED, "cannot write %s: %s", results->path, strerror(errno));
    return EXIT_DONE;
}

void results_stream(struct results *results)
{
    if (results->path || results->csv)
        return;
    struct journal *journal = &results->journal;
    const size_t first = results->printed;
    while (results->printed < journal->plan->points &&
           journal->entries[results->printed].state != POINT_MISSING)
        results->printed++;
    rows_write_json(stdout, journal, first, results->printed);
    (void)fflush(stdout);
}

static enum exit_status report_failures(struct journal *journal)
{
    const struct plan *plan = journal->plan;
    for (size_t point = 0, shown = 0; point < plan->points && shown < MOST_FAILURES_SHOWN;
         point++) {
        if (journal->entries[point].state == POINT_DONE)
            continue;
        json_t *record = journal_record(journal, point);
        char *label = plan_label(plan, point), *failure = rows_failure(record);
        complain(EXIT_RUN_FAILED, "%s failed: %s", label, failure);
        shown++;
        free(failure);
        free(label);
        json_decref(record);
    }
    return complain(EXIT_RUN_FAILED, "%zu of %zu points failed%s", plan->points - journal->done,
                    plan->points, journal->path ? "; run the sweep again to retry them" : "");
}

enum exit_status results_finish(struct results *results)
{
    struct journal *journal = &results->journal;
    if (journal->error)
        return journal_status(journal);
    /* The jobs were stopped for it, and did not fail. main() says why. */
    if (ferror(stdout))
        return EXIT_RUN_FAILED;
    if (!results->path)
        write_rest(stdout, &results);
    else if (output_write(results->path, write_rest, &results) != EXIT_DONE)
        return EXIT_RUN_FAILED;
    if (journal->done < journal->plan->points)
        return report_failures(journal);
    journal_seal(journal);
    return journal_status(journal);
}

void results_close(struct results *results)
{
    journal_close(&results->journal);
    free(results->journal_path);
    free(results->path);
}
