/* A published claim, or a sensitivity study, as data. The folder papers/ has them all. */
#ifndef PIMRT_BENCH_REPRODUCE_TOPIC_H
#define PIMRT_BENCH_REPRODUCE_TOPIC_H

#include "bench/reproduce/quantity.h"

/* A topic's index is its bit in a run's askers. */
enum { MOST_TOPICS = 64, MOST_FIGURES = 9, MOST_PLOTS = 4 };

enum rule { ANY_VALUE, WITHIN_PERCENT, WITHIN_POINTS, AT_LEAST, AT_MOST, OVER, UNDER };

/* A published number, how to measure it, and when it holds. */
struct figure {
    const char *name;
    struct quantity quantity;
    double published;
    enum rule rule;
    double bound;
    const char *above, *below; /* The name of a figure that this one must also be above or below. */
    const char *in_words;      /* What was published, where that is not just the number. */
    const char *cause;         /* Of a known miss or gap, with the settings as they come. */
    struct {
        const char *x, *series; /* Labels; no x for no mark. */
        size_t plot;
    } mark; /* Where a plot shows the published number. */
};

enum plot_style { BARS, POINTS, LINES, LINES_LOG_X, LINES_LOG_XY };

struct plot {
    const char *title, *y_title;
    struct quantity quantity;
    const char *x, *series; /* Names of axes. Lines need numbers as x's labels. */
    enum plot_style style;
    bool with_mean;                /* Adds bars for the mean over x. */
    const struct measure *formula; /* Drawn dashed, beside each line. */
};

struct topic {
    const char *name;
    const char *title;
    const char *source;   /* The place in the paper. */
    const char *stand_in; /* Besides those of its inputs. */
    /* If set, all figures are taken where on this axis the first is nearest to its published. */
    const char *matched_axis;
    struct figure figures[MOST_FIGURES]; /* Up to one with no name. */
    struct plot plots[MOST_PLOTS];       /* Up to one with no title. */
};

struct chapter {
    const char *paper;
    const struct topic *topics; /* Up to one with no name. */
    bool studies;               /* Their figures are shown, and not judged. */
};

/* Up to one with no paper. The claims come first. */
extern const struct chapter chapters[];

#endif
