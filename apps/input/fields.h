/* Splitting a line into fields, and reading numbers from them. */
#ifndef PIMRT_APPS_INPUT_FIELDS_H
#define PIMRT_APPS_INPUT_FIELDS_H

#include <stdbool.h>
#include <stdint.h>

enum { MOST_FIELDS = 256 };

struct fields {
    uint32_t count; /* Without the empty ones at the end, and at most MOST_FIELDS. */
    uint32_t total; /* With them. Over MOST_FIELDS if a field that is not empty did not fit. */
    char *at[MOST_FIELDS];
};

/* What parts the fields of @p line: a tab, ';', '|' or ',' outside quotes, or else ' '. */
char fields_separator(const char *line);

/*
 * Splits @p line in place, trimming each field and taking off its quotes. With ' ', any run of
 * spaces and tabs separates.
 */
void fields_split(char *line, char separator, struct fields *fields);

/* Reads digits up to INT64_MAX. The forms "+7", "7.0" and "7e+05" are allowed. */
bool field_to_natural(const char *field, uint64_t *value);

/* Reads a finite decimal number, with a comma for its point if @p decimal_comma allows that. */
bool field_to_real(const char *field, bool decimal_comma, double *value);

#endif
