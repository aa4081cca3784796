/* Java's properties syntax: comments, three separators, escapes and continued lines. */
#ifndef PIMRT_APPS_INPUT_PROPERTIES_H
#define PIMRT_APPS_INPUT_PROPERTIES_H

#include "apps/input/input.h"

enum { LONGEST_PROPERTY = 1 << 16, MOST_PROPERTY_LINES = 10000 };

struct property {
    const char *key, *value; /* In text. Unlike in Java, the value loses its trailing blanks. */
    uint64_t line;           /* Where it starts. */
    char text[LONGEST_PROPERTY + 1];
};

/* Reads the next property. @return false at the end, or after failing @p input. */
bool property_next(struct input *input, struct property *property);

#endif
