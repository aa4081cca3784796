/* One version of a part's program: its lines, and the litmus test that they make. */
#ifndef PIMRT_APPS_DEMOS_LISTING_H
#define PIMRT_APPS_DEMOS_LISTING_H

#include "apps/demos/lessons.h"

struct listing {
    const struct part *part;
    enum version version;
    unsigned cores, rows;
    const struct line *at[MOST_LINES][MOST_CORES]; /* NULL below a core's last. */
};

struct listing listing_of(const struct part *part, enum version version);

/* Whether the original lacks it. */
bool line_is_new(const struct line *line);

/* The test in herd7's format. @return The text to free(), or NULL. */
char *listing_source(const struct listing *listing);

/* The row that is on @p line of that text. */
unsigned listing_row(unsigned line);

#endif
