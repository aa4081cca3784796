/* Appends steps to a program's scripts, together with the fences and flushes that they need. */
#ifndef PIMRT_TESTS_RANDOM_WRITER_H
#define PIMRT_TESTS_RANDOM_WRITER_H

#include "tests/random/program.h"

/* What a core has done in a scope. */
struct scope_use {
    enum { FENCED, ACCESSED, OPERATED } latest;
    unsigned unflushed[FIELDS]; /* A bit for each PIM_CROSSBARS rows. */
};

/* Set the first two fields and zero the rest. */
struct writer {
    struct program *program;
    unsigned needs;
    size_t steps;                  /* In all scripts. */
    bool has_operated[MOST_CORES]; /* Since its last bulk fence. */
    struct scope_use scopes[MOST_CORES][EQUIPPED_PARCELS];
};

void script_append(struct script *script, struct step step);
void write_step(struct writer *writer, unsigned core, struct step step);

#endif
