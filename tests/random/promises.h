/*
 * What a machine's consistency models ask of a program, from docs/consistency.md and docs/bulk.md.
 * A program gets these fences and no others, so a model that promises too much is found out.
 */
#ifndef PIMRT_TESTS_RANDOM_PROMISES_H
#define PIMRT_TESTS_RANDOM_PROMISES_H

#include <pimrt/pimrt.h>
#include <stdbool.h>

enum need {
    NEEDS_FENCES = 1,       /* pim_fence() before each release. */
    NEEDS_BULK_FENCES = 2,  /* pim_bulk_fence() between an operation and a release. */
    NEEDS_SCOPE_FENCES = 4, /* pim_scope_fence() between an operation and all else in its scope. */
    NEEDS_FLUSHES = 8,      /* Of the lines that a core has touched, before anyone's operation. */
    NEEDS_LUCK = 16,        /* A scope that has had both accesses and operations holds anything. */
};

/* @return A set of enum need. */
unsigned needs_of(const pim_machine *machine);

unsigned integer_setting(const pim_machine *machine, const char *name);
bool setting_is(const pim_machine *machine, const char *name, const char *word);

#endif
