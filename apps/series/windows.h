/*
 * The windows of a series, and the z-normalised distances between them.
 *
 * Along a diagonal of the distance matrix the covariance is updated in constant time, from centred
 * differences so that an offset cancels. Its rounding error is tracked, and when that could matter,
 * as after a spike, the covariance is summed afresh.
 */
#ifndef PIMRT_APPS_SERIES_WINDOWS_H
#define PIMRT_APPS_SERIES_WINDOWS_H

#include <float.h>
#include <math.h>

#include "apps/series/series.h"

struct window {
    double half_step;   /* Half of the value that enters, less the one that leaves. */
    double centred_sum; /* Those two values' distances from their windows' means. */
    double reach;       /* A bound on both, for the rounding error. */
    double scale;       /* 1 / its norm; 0 if it is constant, and NAN if it is left out. */
};

struct windows {
    uint32_t length, count;
    uint32_t exclusion; /* Windows no further apart than this are not compared. */
    double *values;     /* Scaled by a power of two, with the gaps filled. */
    struct window *at;
};

static inline uint32_t window_exclusion(uint32_t length)
{
    return (length + 3) / 4;
}

/*
 * @p length is at most the series' own.
 * @return false if out of memory; windows_free() either way.
 */
bool windows_make(struct windows *windows, const struct time_series *series, uint32_t length);
void windows_free(struct windows *windows);

/* The sum of the products of two windows' deviations. */
double windows_covariance(const struct windows *windows, uint32_t i, uint32_t j);

/* The distance of two windows, summed directly, and so exact near 0. NAN if either is left out. */
double windows_distance(const struct windows *windows, uint32_t i, uint32_t j);

/* A walk down one diagonal. Start with drift at INFINITY. */
struct diagonal {
    double covariance;
    double drift; /* Its rounding error, in units of DBL_EPSILON. */
};

/* Moves on to the windows @p a and @p b. @return Whether the covariance must be summed afresh. */
static inline bool diagonal_step(struct diagonal *diagonal, const struct window *a,
                                 const struct window *b)
{
    const double allowed_error = 1e-10;
    diagonal->covariance += a->half_step * b->centred_sum + b->half_step * a->centred_sum;
    diagonal->drift += a->reach * b->reach;
    return diagonal->drift * a->scale * b->scale > allowed_error / DBL_EPSILON;
}

/* The squared distance over the length, from 0 to 4. NAN if either window is left out. */
static inline double diagonal_score(const struct diagonal *diagonal, const struct window *a,
                                    const struct window *b)
{
    if (a->scale * b->scale <= 0)
        return a->scale + b->scale > 0;
    const double score = 2 - 2 * diagonal->covariance * a->scale * b->scale;
    return score < 0 ? 0 : score;
}

#endif
