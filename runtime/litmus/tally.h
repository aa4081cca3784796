/* Counting final states into a pim_litmus_outcome. */
#ifndef PIMRT_RUNTIME_LITMUS_TALLY_H
#define PIMRT_RUNTIME_LITMUS_TALLY_H

#include "runtime/litmus/final_state.h"

/* Start with the test set and the rest zeroed. */
struct tally {
    const pim_litmus *test;
    struct tallied *rows; /* In order of their values. */
    size_t count;
    bool out_of_memory;
};

/*
 * Counts @p state unless the filter drops it.
 * @return Whether it is one that the test asks about.
 */
bool tally_add(struct tally *tally, const struct final_state *state);

/* Moves the states into @p outcome, or with NULL drops them. @return 0 or PIM_ENOMEM. */
int tally_finish(struct tally *tally, pim_litmus_outcome *outcome);

#endif
