/* The inputs of experiments, at their quick and their full size. */
#ifndef PIMRT_BENCH_REPRODUCE_INPUTS_H
#define PIMRT_BENCH_REPRODUCE_INPUTS_H

#include <stdint.h>

enum input_size { SIZE_QUICK, SIZE_FULL, INPUT_SIZES };

struct sized_input {
    const char *words;
    const char *stand_in; /* How it differs from the paper's; NULL if it does not. */
    uint32_t memory_mb;   /* About the most that one run needs, where that is much. */
};

struct experiment_input {
    const char *name; /* A command asks for it as {name}. */
    struct sized_input sizes[INPUT_SIZES];
    const char *file, *text; /* What the command reads on standard input, if anything. */
};

/* Up to one with no name. */
extern const struct experiment_input experiment_inputs[];

#endif
