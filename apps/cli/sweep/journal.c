#include "apps/cli/sweep/journal.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "apps/cli/process.h"

#define HEADER_START "{\"journal\": \""
#define HEADER_FORMAT HEADER_START "%s\"}\n"
#define SEAL "{\"sealed\": true}\n"
/* The one release whose records do not name their version. */
#define UNNAMED_VERSION "0.1.0"

static bool is_whole(const char *line)
{
    return *line && line[strlen(line) - 1] == '\n';
}

static json_t *parse_record(const struct plan *plan, const char *line, size_t *point)
{
    json_t *record = is_whole(line) ? json_loads(line, 0, NULL) : NULL;
    const char *id, *text;
    json_int_t index;
    if (!record ||
        json_unpack(record, "{ss sI s?s ss ss s?s}", "sweep", &id, "index", &index, "version",
                    &text, "output", &text, "messages", &text, "error", &text) ||
        strcmp(id, plan->id) != 0 || index < 0 || (size_t)index >= plan->points) {
        json_decref(record);
        return NULL;
    }
    *point = (size_t)index;
    return record;
}

static void count_done(struct journal *journal, const json_t *record)
{
    const char *named = json_string_value(json_object_get(record, "version"));
    const char *version = named ? named : UNNAMED_VERSION;
    const json_int_t before = json_integer_value(json_object_get(journal->versions, version));
    if (json_object_set_new(journal->versions, version, json_integer(before + 1)))
        out_of_memory();
    journal->done++;
}

static void enter(struct journal *journal, size_t point, const json_t *record, off_t offset)
{
    if (journal->entries[point].state == POINT_DONE)
        return;
    const bool failed = json_object_get(record, "error");
    journal->entries[point] = (struct journal_entry){offset, failed ? POINT_FAILED : POINT_DONE};
    if (!failed)
        count_done(journal, record);
}

/* @return Where the line starts. */
static off_t append(struct journal *journal, const char *line)
{
    if (journal->error || journal->frozen)
        return -1;
    const off_t offset = fseeko(journal->file, 0, SEEK_END) ? -1 : ftello(journal->file);
    if (offset < 0 || fputs(line, journal->file) < 0 || fflush(journal->file) ||
        (journal->path && fdatasync(fileno(journal->file))))
        journal->error = errno;
    return offset;
}

static void cut_at(struct journal *journal, off_t length)
{
    if (ferror(journal->file) || ftruncate(fileno(journal->file), length))
        journal->error = errno;
}

static void read_records(struct journal *journal)
{
    char *line = NULL;
    size_t room = 0, point;
    off_t offset = 0;
    if (fseeko(journal->file, 0, SEEK_SET)) {
        journal->error = errno;
        return;
    }
    for (ssize_t length;
         (length = getline(&line, &room, journal->file)) > 0 && line[length - 1] == '\n';
         offset += length) {
        json_t *record = parse_record(journal->plan, line, &point);
        if (record)
            enter(journal, point, record, offset);
        json_decref(record);
        journal->sealed = !strcmp(line, SEAL);
    }
    free(line);
    /* A torn line would spoil the next one. */
    cut_at(journal, offset);
}

static bool ends_with_seal(FILE *file)
{
    char end[sizeof SEAL];
    return !fseeko(file, -(off_t)strlen(SEAL), SEEK_END) && fgets(end, sizeof end, file) &&
           !strcmp(end, SEAL);
}

static enum exit_status load(struct journal *journal, const char *output)
{
    char header[sizeof HEADER_FORMAT + SWEEP_ID_BYTES], first[sizeof header] = "";
    (void)snprintf(header, sizeof header, HEADER_FORMAT, journal->plan->id);
    if (!output || !access(output, F_OK) || !ends_with_seal(journal->file)) {
        if (fseeko(journal->file, 0, SEEK_SET) || !fgets(first, sizeof first, journal->file))
            first[0] = '\0';
    }
    /* A sweep that never got a record has no claim to the name. */
    if (!strncmp(first, HEADER_START, strlen(HEADER_START)) && getc(journal->file) == EOF)
        first[0] = '\0';
    if (strncmp(first, header, strlen(first)) != 0)
        return complain(EXIT_BAD_INPUT,
                        "%s belongs to another sweep; repeat that sweep's command to resume it, or "
                        "choose another --out",
                        journal->path);
    if (is_whole(first)) {
        read_records(journal);
    } else {
        cut_at(journal, 0);
        append(journal, header);
    }
    return journal_status(journal);
}

enum exit_status journal_open(struct journal *journal, const struct plan *plan, const char *path,
                              const char *output)
{
    *journal = (struct journal){.plan = plan, .path = path};
    journal->entries = allocated(calloc(plan->points, sizeof *journal->entries));
    journal->versions = allocated(json_object());
    journal->file = path ? fopen(path, "a+e") : scratch_file();
    if (!journal->file)
        return complain(EXIT_BAD_INPUT, "cannot write %s: %s", path ? path : scratch_folder(),
                        strerror(errno));
    if (path && flock(fileno(journal->file), LOCK_EX | LOCK_NB))
        return complain(EXIT_BAD_INPUT, "cannot lock %s: %s", path,
                        errno == EWOULDBLOCK ? "another sweep is using it" : strerror(errno));
    return load(journal, output);
}

json_t *journal_add(struct journal *journal, const char *line)
{
    size_t point;
    json_t *record = parse_record(journal->plan, line, &point);
    if (record && journal->entries[point].state != POINT_DONE) {
        const off_t offset = append(journal, line);
        if (!journal->error)
            enter(journal, point, record, offset);
    }
    return record;
}

json_t *journal_record(struct journal *journal, size_t point)
{
    if (journal->entries[point].state == POINT_MISSING)
        return NULL;
    json_t *record = fseeko(journal->file, journal->entries[point].offset, SEEK_SET)
                         ? NULL
                         : json_loadf(journal->file, JSON_DISABLE_EOF_CHECK, NULL);
    if (!record)
        journal->error = EIO;
    return record;
}

void journal_seal(struct journal *journal)
{
    if (!journal->sealed)
        append(journal, SEAL);
    journal->sealed = true;
}

enum exit_status journal_status(const struct journal *journal)
{
    if (!journal->error)
        return EXIT_DONE;
    return complain(EXIT_RUN_FAILED, "cannot keep the results in %s: %s",
                    journal->path ? journal->path : scratch_folder(), strerror(journal->error));
}

void journal_close(struct journal *journal)
{
    if (journal->file)
        (void)fclose(journal->file);
    free(journal->entries);
    json_decref(journal->versions);
}
