/* The messages of a run, from sender to last receiver, as its trace has them. */
#ifndef PIMRT_APPS_DEMOS_EXCHANGE_H
#define PIMRT_APPS_DEMOS_EXCHANGE_H

#include "apps/demos/lab.h"

enum { MOST_AGENTS = 8, MOST_LETTERS = 128, TRACE_NAME_BYTES = 40, NO_TABLE = -1 };

struct letter {
    char opcode[TRACE_NAME_BYTES];
    unsigned from, to;
    int64_t sent_ns, arrived_ns;
    int entries[MOST_AGENTS]; /* In each agent's table once this has arrived, or NO_TABLE. */
};

struct exchange {
    unsigned agent_count, count;
    char agents[MOST_AGENTS][TRACE_NAME_BYTES]; /* Cores, then what serves them, then memories. */
    int first_entries[MOST_AGENTS];
    struct letter letters[MOST_LETTERS]; /* In order of arrival. */
};

/* Reads what was sent from @p start_ns on, and counts time from then. It skips memory's answers. */
bool exchange_read(struct lab *lab, const char *path, double start_ns, struct exchange *exchange);

#endif
