/* The loop that the structure benchmarks share: host cores that repeat an operation and time it. */
#ifndef PIMRT_BENCH_DRIVER_H
#define PIMRT_BENCH_DRIVER_H

#include "bench/settings.h"
#include <pimrt/pimrt.h>
#include <stdatomic.h>

/*
 * A run ends after ops operations on each thread or, if ops is 0, after duration_ns of model time.
 */
struct load {
    uint32_t threads;
    uint64_t ops;
    double duration_ns;
    _Atomic double *progress; /* Gets the share that is done; may be NULL. */
};

struct measurement {
    uint64_t ops;
    double ops_per_s;
    double predicted_ops_per_s; /* 0 where the paper's formula does not apply. */
    double p50_ns, p99_ns;
};

/*
 * One operation of @p thread, which owns @p random.
 * @return Negative on failure, as pimrt's calls.
 */
typedef int driver_operation(void *arg, uint32_t thread, uint64_t *random);

/*
 * Runs the load and fills in all but the prediction. Each thread ends with @p leave.
 * @return NULL, or what went wrong.
 */
const char *driver_run(pim_machine *machine, const struct load *load, driver_operation *operation,
                       void (*leave)(void *arg, uint32_t thread), void *arg,
                       struct measurement *measurement);

typedef int value_visitor(uint64_t value, void *arg);

/*
 * As calloc(), but starting on a pair of cache lines, so that threads' records can be kept apart.
 */
void *lines_alloc(size_t count, size_t bytes);

/* Why a structure failed: pimrt's last error, or else the host's memory. */
const char *failure_text(void);

#endif
