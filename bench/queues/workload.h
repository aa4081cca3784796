/* The queue benchmark: each thread pushes and pops in turn, so the length stays as it began. */
#ifndef PIMRT_BENCH_QUEUES_WORKLOAD_H
#define PIMRT_BENCH_QUEUES_WORKLOAD_H

#include "bench/queues/impl.h"

/*
 * Runs the load on a queue of @p size values, and checks that none was lost, repeated or put out of
 * its pusher's order.
 * @return NULL, or the fault.
 */
const char *queue_workload_run(pim_machine *machine, const struct queue_impl *impl,
                               const struct load *load, uint32_t size,
                               struct measurement *measurement);

#endif
