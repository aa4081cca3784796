/* Litmus tests written in a line, and sets of their final states. */
#ifndef PIMRT_TESTS_SUPPORT_LITMUS_H
#define PIMRT_TESTS_SUPPORT_LITMUS_H

#include "tests/support/support.h"

/* Threads are apart by | and their instructions by ;, and @p head runs up to the table. */
pim_litmus *litmus_of(const char *head, const char *threads, const char *tail);

pim_litmus_outcome litmus_explored(const pim_litmus *test, const char *settings);
pim_litmus_outcome litmus_sampled(const pim_litmus *test, void **clock, const char *settings,
                                  uint64_t runs);

/* @return A state of @p part that @p whole lacks, or NULL. */
const char *litmus_stray(const pim_litmus_outcome *part, const pim_litmus_outcome *whole);

/* The runs, or the explored states, that satisfy the condition. */
uint64_t litmus_positive(const pim_litmus_outcome *outcome);

#endif
