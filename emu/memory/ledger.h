/*
 * Where a heap's blocks start and how large they are, in one byte for each granule. It is kept
 * apart from the blocks, so it moves none of them and a stray write cannot spoil it.
 *
 * A block's size less one is written six bits at a time, from the byte of its first granule on. Up
 * to 64 bytes need one digit and 4,096 need two, so with granules of at most 64 bytes every block
 * has room for its own digits.
 */
#ifndef PIMRT_EMU_MEMORY_LEDGER_H
#define PIMRT_EMU_MEMORY_LEDGER_H

#include <stddef.h>
#include <stdint.h>

enum {
    LEDGER_DIGIT_BITS = 6,
    LEDGER_DIGIT = (1 << LEDGER_DIGIT_BITS) - 1,
    LEDGER_MORE = 1 << 6,  /* The next byte has another digit. */
    LEDGER_START = 1 << 7, /* A block starts at this granule. */
};

/* Records a block of @p bytes, which is not 0, at @p entry. */
static inline void ledger_write(uint8_t *entry, size_t bytes)
{
    size_t rest = bytes - 1;
    uint8_t start = LEDGER_START;
    for (; rest > LEDGER_DIGIT; rest >>= LEDGER_DIGIT_BITS, start = 0)
        *entry++ = (uint8_t)(start | LEDGER_MORE | (rest & LEDGER_DIGIT));
    *entry = (uint8_t)(start | rest);
}

/* The size of the block that starts at @p entry, or 0 if none does. */
static inline size_t ledger_read(const uint8_t *entry)
{
    if (!(*entry & LEDGER_START))
        return 0;
    size_t value = *entry & LEDGER_DIGIT;
    for (unsigned shift = LEDGER_DIGIT_BITS; *entry++ & LEDGER_MORE; shift += LEDGER_DIGIT_BITS)
        value |= (size_t)(*entry & LEDGER_DIGIT) << shift;
    return value + 1;
}

/* Further digits may stay, as nothing leads to them. */
static inline void ledger_erase(uint8_t *entry)
{
    *entry = 0;
}

#endif
