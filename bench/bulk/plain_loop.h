/* The yardstick: c[i] = a[i] + b[i] on ordinary arrays, with this processor's widest vectors. */
#ifndef PIMRT_BENCH_BULK_PLAIN_LOOP_H
#define PIMRT_BENCH_BULK_PLAIN_LOOP_H

#include <stddef.h>
#include <stdint.h>

struct plain_loop {
    const char *name;
    /* The arrays must be aligned to 64 bytes, and padded to a multiple of that. */
    void (*add)(uint32_t *c, const uint32_t *a, const uint32_t *b, size_t count);
};

struct plain_loop plain_loop_best(void);

#endif
