/* Makes a random program. The same recipe and machine always give the same one. */
#ifndef PIMRT_TESTS_RANDOM_GENERATE_H
#define PIMRT_TESTS_RANDOM_GENERATE_H

#include "tests/random/program.h"

struct recipe {
    uint64_t seed;
    unsigned calls;  /* At least this many steps, each of one call or more. */
    const char *mix; /* "all", or the name of the one activity that it consists of. */
    unsigned hosts, ndps;
    unsigned attached; /* This many of the last cores are threads of the test's own. */
};

/* @p needs is a set of enum need. Free the program with program_free(). */
struct program *generate(const struct recipe *recipe, const pim_machine *machine, unsigned needs);

#endif
