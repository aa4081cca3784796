/* Latencies in constant memory, to within half a percent. Start with it zeroed. */
#ifndef PIMRT_BENCH_HISTOGRAM_H
#define PIMRT_BENCH_HISTOGRAM_H

#include <stdint.h>

enum { HISTOGRAM_PRECISION_BITS = 7, HISTOGRAM_BUCKETS = 32 << HISTOGRAM_PRECISION_BITS };

struct histogram {
    uint64_t counts[HISTOGRAM_BUCKETS];
};

void histogram_add(struct histogram *histogram, double ns);
void histogram_merge(struct histogram *into, const struct histogram *from);

/* The least value that @p share of the samples do not exceed; 0 with no sample. */
double histogram_quantile(const struct histogram *histogram, double share);

#endif
