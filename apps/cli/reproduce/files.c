#include "apps/cli/reproduce/files.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/cli/output.h"
#include "apps/cli/reproduce/gnuplot.h"

static const char report_name[] = "report.html", claims_name[] = "claims.json";

enum { NAME_BYTES = 64 };

static const char *join(const char *folder, const char *name, char path[PATH_MAX])
{
    (void)snprintf(path, PATH_MAX, "%s/%s", folder, name);
    return path;
}

#define PATH(folder, name) join(folder, name, (char[PATH_MAX]){0})

/* With the folders above it. If one of those cannot be made, neither can the last. */
static bool make_folder(const char *folder)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s", folder) >= PATH_MAX - NAME_BYTES) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (char *slash = path; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0777);
        *slash = '/';
    }
    return !mkdir(path, 0777) || errno == EEXIST;
}

enum exit_status reproduce_files_check(const char *folder)
{
    if (!make_folder(folder))
        return complain(EXIT_BAD_INPUT, "cannot make the folder %s: %s", folder, strerror(errno));
    const enum exit_status status = output_check(PATH(folder, report_name));
    return status == EXIT_DONE ? output_check(PATH(folder, claims_name)) : status;
}

static void write_text(FILE *file, const void *text)
{
    (void)fputs(text, file);
}

static void write_report(FILE *file, const void *results)
{
    results_write_html(file, results);
}

static void write_claims(FILE *file, const void *arg)
{
    const struct results *results = arg;
    json_t *claims = json_array();
    for (size_t i = 0; i < results->count; i++)
        if (!results->findings[i].chapter->studies &&
            json_array_append_new(claims, finding_json(&results->findings[i], &results->runs)))
            out_of_memory();
    if (json_dumpf(claims, file, FINDING_JSON_FLAGS | JSON_INDENT(2)) && !ferror(file))
        out_of_memory();
    (void)fputc('\n', file);
    json_decref(claims);
}

static void draw(struct results *results)
{
    for (size_t i = 0; i < results->count; i++) {
        for (size_t j = 0; j < results->findings[i].chart_count; j++) {
            const char *problem = gnuplot_draw(&results->findings[i].charts[j]);
            results->undrawn = problem ? problem : results->undrawn;
        }
    }
    if (results->undrawn)
        complain(EXIT_DONE,
                 "warning: %s, so the report has tables for plots; Debian's package is gnuplot-nox",
                 results->undrawn);
}

static enum exit_status write_plots(const char *folder, const struct finding *finding)
{
    enum exit_status status = EXIT_DONE;
    for (size_t i = 0; i < finding->chart_count && status == EXIT_DONE; i++) {
        char name[NAME_BYTES];
        (void)snprintf(name, sizeof name, "%s-%zu.svg", finding->topic->name, i + 1);
        if (finding->charts[i].svg)
            status = output_write(PATH(folder, name), write_text, finding->charts[i].svg);
    }
    return status;
}

enum exit_status reproduce_files_write(const char *folder, struct results *results)
{
    draw(results);
    /* It goes first and comes back last, so it never stands beside another run's report. */
    unlink(PATH(folder, claims_name));
    enum exit_status status = EXIT_DONE;
    for (size_t i = 0; i < results->count && status == EXIT_DONE; i++)
        status = write_plots(folder, &results->findings[i]);
    if (status == EXIT_DONE)
        status = output_write(PATH(folder, report_name), write_report, results);
    return status == EXIT_DONE ? output_write(PATH(folder, claims_name), write_claims, results)
                               : status;
}
