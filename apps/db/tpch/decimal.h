/* Exact decimals, as whole numbers of their last place: 12.34 is 1234 with two places. */
#ifndef PIMRT_APPS_DB_TPCH_DECIMAL_H
#define PIMRT_APPS_DB_TPCH_DECIMAL_H

#include <stdint.h>

/* A sum of products with six places soon outgrows 64 bits. */
__extension__ typedef __int128 decimal;

enum { DECIMAL_TEXT_BYTES = 48 };

/*
 * Reads a number with a point or a comma as its decimal mark, and perhaps an exponent. One too
 * large for *value saturates.
 * @return NULL, or what is wrong with @p text, to follow it in a sentence.
 */
const char *decimal_parse(const char *text, unsigned places, int64_t *value);

const char *decimal_format(decimal value, unsigned places, char text[DECIMAL_TEXT_BYTES]);

/* The value of 1 with so many places, up to 18. */
int64_t decimal_one(unsigned places);

/* The quotient with @p more_places than the dividend has. Halves round away from zero. */
decimal decimal_divide(decimal dividend, uint64_t divisor, unsigned more_places);

#endif
