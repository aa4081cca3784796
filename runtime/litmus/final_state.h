/* Final states: judging them, and writing them as herd7 does. */
#ifndef PIMRT_RUNTIME_LITMUS_FINAL_STATE_H
#define PIMRT_RUNTIME_LITMUS_FINAL_STATE_H

#include <stdio.h>

#include "runtime/litmus/test.h"

struct final_state {
    const uint64_t *memory;
    const uint64_t *registers[MOST_THREADS];
};

/* Writes a value of @p place, as a location's name if it is an address. */
void write_value(FILE *file, const pim_litmus *test, struct place place, uint64_t value);

int64_t state_value(const pim_litmus *test, const struct final_state *state, struct place place);
bool state_passes_filter(const pim_litmus *test, const struct final_state *state);
bool state_satisfies(const pim_litmus *test, const struct final_state *state);

/* These return the text to free(), or NULL. */
char *state_text(const pim_litmus *test, const struct final_state *state);
char *formula_text(const pim_litmus *test, const struct formula *formula);

#endif
