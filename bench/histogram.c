#include "bench/histogram.h"

enum {
    EXACT = 2 << HISTOGRAM_PRECISION_BITS
}; /* Whole nanoseconds below this have a bucket each. */

#define LONGEST_NS 2e11

void histogram_add(struct histogram *histogram, double ns)
{
    const uint64_t value = (uint64_t)(ns < 0 ? 0 : ns < LONGEST_NS ? ns + 0.5 : LONGEST_NS);
    const unsigned shift =
        63 - HISTOGRAM_PRECISION_BITS - (unsigned)__builtin_clzll(value | EXACT / 2);
    histogram->counts[(shift << HISTOGRAM_PRECISION_BITS) + (value >> shift)]++;
}

void histogram_merge(struct histogram *into, const struct histogram *from)
{
    for (unsigned i = 0; i < HISTOGRAM_BUCKETS; i++)
        into->counts[i] += from->counts[i];
}

static double middle_of(unsigned bucket)
{
    if (bucket < EXACT)
        return bucket;
    const unsigned shift = (bucket >> HISTOGRAM_PRECISION_BITS) - 1;
    const uint64_t low = (uint64_t)(bucket - (shift << HISTOGRAM_PRECISION_BITS)) << shift;
    return (double)low + (double)((UINT64_C(1) << shift) - 1) / 2;
}

double histogram_quantile(const struct histogram *histogram, double share)
{
    uint64_t total = 0;
    for (unsigned i = 0; i < HISTOGRAM_BUCKETS; i++)
        total += histogram->counts[i];
    uint64_t seen = 0;
    for (unsigned i = 0; i < HISTOGRAM_BUCKETS; i++) {
        seen += histogram->counts[i];
        if (seen && (double)seen >= share * (double)total)
            return middle_of(i);
    }
    return 0;
}
