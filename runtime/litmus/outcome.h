/* Final states: judging them, counting them, and writing them as herd7 does. */
#ifndef PIMRT_RUNTIME_LITMUS_OUTCOME_H
#define PIMRT_RUNTIME_LITMUS_OUTCOME_H

#include <stdio.h>

#include "runtime/litmus/test.h"

struct final_state {
    const uint64_t *memory;
    const uint64_t *registers[MOST_THREADS];
};

/* Start with the test set and the rest zeroed. */
struct tally {
    const pim_litmus *test;
    struct tallied *rows; /* In order of their values. */
    size_t count;
    bool out_of_memory;
};

/*
 * Counts @p state unless the filter drops it. @return Whether it is one that the test asks about.
 */
bool tally_add(struct tally *tally, const struct final_state *state);

/* Moves the states into @p outcome, or with NULL drops them. @return 0 or PIM_ENOMEM. */
int tally_finish(struct tally *tally, pim_litmus_outcome *outcome);

/* Writes a value of @p place, as a location's name if it is an address. */
void write_value(FILE *file, const pim_litmus *test, struct place place, uint64_t value);

bool state_passes_filter(const pim_litmus *test, const struct final_state *state);

/* These return the text to free(), or NULL. */
char *state_text(const pim_litmus *test, const struct final_state *state);
char *formula_text(const pim_litmus *test, const struct formula *formula);

#endif
