/* The sequential reference: one thread, plain arrays, and no call of pimrt. */
#ifndef PIMRT_TESTS_RANDOM_REFERENCE_H
#define PIMRT_TESTS_RANDOM_REFERENCE_H

#include "tests/random/program.h"

/*
 * Whether some interleaving of the scripts gives every result that the run has left in them. If
 * none does, @p complaint names the step. @p needs is a set of enum need.
 */
bool reference_agrees(const struct program *program, unsigned needs, char *complaint, size_t size);

#endif
