/* The reference's scope. */
#ifndef PIMRT_TESTS_RANDOM_REFERENCE_SCOPE_H
#define PIMRT_TESTS_RANDOM_REFERENCE_SCOPE_H

#include "tests/random/program.h"

/* No core stores to the rows from ROWS on, so they are all alike, and one stands for them. */
struct scope_state {
    uint64_t rows[FIELDS][ROWS + 1];
    bool accessed, operated;
};

/* @return The result that the step must have had. */
uint64_t scope_take_step(struct scope_state *scope, const struct program *program,
                         const struct step *step);

#endif
