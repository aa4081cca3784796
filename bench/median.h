/* The middle of repeated measurements, which a stall of the host does not move. */
#ifndef PIMRT_BENCH_MEDIAN_H
#define PIMRT_BENCH_MEDIAN_H

#include <stddef.h>

/* Sorts @p samples, of which there should be an odd @p count. */
double median(double *samples, size_t count);

#endif
