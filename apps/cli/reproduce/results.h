/* The findings of one reproduction, for people and for scripts. */
#ifndef PIMRT_APPS_CLI_REPRODUCE_RESULTS_H
#define PIMRT_APPS_CLI_REPRODUCE_RESULTS_H

#include "bench/reproduce/finding.h"

struct results {
    struct runs runs;
    size_t count;
    struct finding findings[MOST_TOPICS];
    const char *undrawn; /* Why charts have no drawing; NULL if all have one. */
};

struct tally {
    unsigned claims, held;
};

struct tally results_tally(const struct results *results);

void finding_print_heading(FILE *file);
void finding_print(FILE *file, const struct finding *finding, const struct runs *runs);

/* @return NULL if memory ran out. */
json_t *finding_json(const struct finding *finding, const struct runs *runs);

/* One page, which loads nothing else. */
void results_write_html(FILE *file, const struct results *results);

#endif
