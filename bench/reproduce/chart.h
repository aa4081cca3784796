/* The numbers that a plot shows. */
#ifndef PIMRT_BENCH_REPRODUCE_CHART_H
#define PIMRT_BENCH_REPRODUCE_CHART_H

#include "bench/reproduce/topic.h"

enum { MOST_COLUMNS = MOST_VALUES + 1, MOST_SERIES = 8 };

struct chart_point {
    double measured;
    double formula, published; /* NaN where there is none. */
};

struct chart {
    const struct plot *plot;
    const char *x_title;
    size_t columns, series;
    char column_labels[MOST_COLUMNS][LABEL_BYTES], series_labels[MOST_SERIES][LABEL_BYTES];
    size_t series_values[MOST_SERIES]; /* Indices on their axis, which pick the colours. */
    struct chart_point points[MOST_COLUMNS][MOST_SERIES];
    char *svg; /* NULL until it is drawn. */
};

/* Works out plot number @p index of @p topic. */
void chart_fill(struct chart *chart, struct runs *runs, const struct topic *topic, size_t index);

#endif
