/* What an access costs the host when it goes through the write buffer. */
#ifndef PIMRT_BENCH_ENGINE_BUFFERED_H
#define PIMRT_BENCH_ENGINE_BUFFERED_H

#include <pimrt/pimrt.h>

/* An engine_case's sample: CPU time for each access on @p machine, and on one under sc. */
const char *sample_buffered(pim_machine *machine, uint64_t ops, double *ours, double *peer);

/* Likewise, with 60 cores at once. */
const char *sample_buffered_many(pim_machine *machine, uint64_t ops, double *ours, double *peer);

#endif
