/*
 * CPUs for one job alone. GNU parallel numbers its job slots across all hosts together, so its
 * numbers cannot divide one host. Each job finds a free slot where it runs instead.
 */
#ifndef PIMRT_APPS_CLI_CPUS_H
#define PIMRT_APPS_CLI_CPUS_H

#include <stdint.h>

enum { SLOT_FOR_EACH_CPU = 0 };

/* The CPUs in the affinity mask. */
uint32_t cpus_allowed(void);

/*
 * Cuts the affinity mask into @p slots equal sets, or single CPUs if it has fewer. Waits for a set
 * of which no job of this user holds a CPU, binds the process to it, and holds it until exit.
 * @return NULL, or why it could not, which the caller frees.
 */
char *cpus_claim(uint32_t slots);

#endif
