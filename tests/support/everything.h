/* A program that keeps every device of a machine busy at once, and checks its own results. */
#ifndef PIMRT_TESTS_SUPPORT_EVERYTHING_H
#define PIMRT_TESTS_SUPPORT_EVERYTHING_H

#include <stdbool.h>

#include <pimrt/pimrt.h>

#define EVERYTHING_SETTINGS "unit.cores=3 vaults=4 skiplist.partitions=2 "

struct everything;

/* It lasts until everything_free(). @return NULL if pimrt or the host refused something. */
struct everything *everything_new(pim_machine *machine);
void everything_free(struct everything *it);

enum outcome { ALL_RIGHT, REFUSED, WRONG };

/* Makes one more run. REFUSED means that a call of pimrt said that it had failed. */
enum outcome everything_run(struct everything *it, unsigned rounds);

#endif
