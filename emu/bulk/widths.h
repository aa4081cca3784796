/* Widths of fields and immediates, in bits. */
#ifndef PIMRT_EMU_BULK_WIDTHS_H
#define PIMRT_EMU_BULK_WIDTHS_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_FIELD_WIDTH = 64 };

static inline unsigned narrower(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

static inline unsigned wider(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

/* The width of the narrowest field that holds @p value. */
static inline unsigned width_of_value(uint64_t value, bool is_signed)
{
    if (is_signed)
        value = (value >> 63 ? ~value : value) << 1;
    return MAX_FIELD_WIDTH - (unsigned)__builtin_clzll(value | 1);
}

#endif
