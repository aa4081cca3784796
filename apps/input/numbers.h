/*
 * Real numbers in a column of a file, with a decimal point or a decimal comma. "1,234" may also be
 * a thousand and more, so it is accepted only where the rest of the file shows what commas mean.
 */
#ifndef PIMRT_APPS_INPUT_NUMBERS_H
#define PIMRT_APPS_INPUT_NUMBERS_H

#include "apps/input/input.h"

/* What the file has shown so far. Start with it zeroed. */
struct number_style {
    uint64_t point_line, comma_line; /* The first with each as its decimal mark. */
    uint64_t doubtful_line;
    char doubtful[48];
};

/* Reads @p field of the current line, calling it @p what. @return false after failing @p input. */
bool number_read(struct input *input, struct number_style *style, char separator, const char *field,
                 const char *what, double *value);

/* Call it at the end of the file. @return false after failing @p input. */
bool number_style_settled(struct input *input, const struct number_style *style);

#endif
