/* Findings as a table for the terminal. */
#include <string.h>

#include "apps/cli/reproduce/results.h"

enum { LINE_COLUMNS = 100, INDENT = 4 };

struct tally results_tally(const struct results *results)
{
    struct tally tally = {0};
    for (size_t i = 0; i < results->count; i++) {
        const struct finding *finding = &results->findings[i];
        tally.claims += !finding->chapter->studies;
        tally.held += !finding->chapter->studies && finding->holds;
    }
    return tally;
}

static void print_row(FILE *file, const char *name, const char *published, const char *measured,
                      const char *verdict, const char *criterion)
{
    (void)fprintf(file, "  %-38s %13s %9s", name, published, measured);
    if (*criterion)
        (void)fprintf(file, "  %-5s  %s", verdict, criterion);
    (void)fputc('\n', file);
}

static void print_notes(FILE *file, const char *kind, struct notes notes)
{
    for (size_t i = 0; i < notes.count; i++) {
        int column = fprintf(file, "%*s%s:", INDENT, "", kind);
        for (const char *word = notes.texts[i]; *word; word += strspn(word, " ")) {
            const int length = (int)strcspn(word, " ");
            if (column + length >= LINE_COLUMNS)
                column = fprintf(file, "\n%*s", INDENT - 1, "") - 1;
            column += fprintf(file, " %.*s", length, word);
            word += length;
        }
        (void)fputc('\n', file);
    }
}

void finding_print_heading(FILE *file)
{
    print_row(file, "", "published", "measured", "holds", "when");
}

void finding_print(FILE *file, const struct finding *finding, const struct runs *runs)
{
    (void)fprintf(file, "%s: %s%s%s\n", finding->topic->name,
                  finding->chapter->studies ? "a study"
                  : finding->holds          ? "holds"
                                            : "MISSED",
                  *finding->matched ? ", at " : "", finding->matched);
    for (size_t i = 0; i < finding->reading_count; i++) {
        const struct reading *reading = &finding->readings[i];
        print_row(file, reading->figure->name, reading->published_text, reading->measured_text,
                  reading->holds ? "yes" : "NO", reading->criterion);
    }
    print_notes(file, "Stand-in", finding_stand_ins(finding, runs));
    print_notes(file, "Cause", finding_causes(finding, runs));
}
