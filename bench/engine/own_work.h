/* Samples for an engine_case whose cores do real work of their own between calls. */
#ifndef PIMRT_BENCH_ENGINE_OWN_WORK_H
#define PIMRT_BENCH_ENGINE_OWN_WORK_H

#include <pimrt/pimrt.h>

/* Steps a second of cores that charge for their work: on @p machine, and in virtual time. */
const char *sample_parallel(pim_machine *machine, uint64_t ops, double *ours, double *peer);

/*
 * A core's model time when it does not charge for its work: the furthest from the truth on native
 * machines of 1 to 64 workers, and in virtual time on @p machine.
 */
const char *sample_own_time(pim_machine *machine, uint64_t ops, double *ours, double *peer);

#endif
