/*
 * Sum, count, minimum and maximum. Each bit of a word belongs to another crossbar, so all 32 are
 * reduced at once, and a number is an array of words or vectors, one for each of its bits.
 */
#ifndef PIMRT_EMU_BULK_KERNELS_REDUCE_H
#define PIMRT_EMU_BULK_KERNELS_REDUCE_H

#include "emu/bulk/kernels/operand.h"

enum {
    /* A lane counts a column, and holds as much again that is carried from the columns below. */
    TALLY_BITS = 2 + __builtin_ctz(COLUMN_VECTORS),
    TREE_BITS = 4,
    TREE_VECTORS = 1 << TREE_BITS,
    AHEAD_BYTES = 2048,
};

/* Marks the rows that the reduction takes. */
KERNEL void choose_rows(struct array *array, const pim_bulk_instruction *in, vector *chosen)
{
    if (in->where.width)
        memcpy(chosen, array->columns[in->where.column], sizeof array->columns[0]);
    else
        fill_column(chosen, true);
    if (!in->rows)
        return;
    const unsigned word = in->rows / PIM_CROSSBARS;
    chosen[word / LANES][word % LANES] &= (1U << in->rows % PIM_CROSSBARS) - 1;
    memset((uint32_t *)chosen + word + 1, 0, (CROSSBAR_ROWS - word - 1) * sizeof(uint32_t));
}

/* Adds a column's chosen bits to @p tally, with Harley and Seal's tree of carry-save adders. */
STEP void tally_column(vector tally[TALLY_BITS], const vector *column, const vector *chosen)
{
    for (unsigned v = 0; v < COLUMN_VECTORS; v += TREE_VECTORS) {
        vector waiting[TREE_BITS], carry = {0};
        UNROLLED
        for (unsigned i = 0; i < TREE_VECTORS; i++) {
            if (i % LINE_VECTORS == 0)
                __builtin_prefetch((const void *)((uintptr_t)&column[v + i] + AHEAD_BYTES));
            carry = column[v + i] & chosen[v + i];
            /* As in counting, the one bits at the end of i are the levels that now have a pair. */
            const unsigned pairs = (unsigned)__builtin_ctz(~i);
            UNROLLED
            for (unsigned level = 0; level < TREE_BITS; level++) {
                if (level < pairs)
                    tally[level] = full_add(tally[level], waiting[level], &carry);
                else if (level == pairs)
                    waiting[level] = carry;
            }
        }
        UNROLLED
        for (unsigned level = TREE_BITS; level < TALLY_BITS; level++) {
            const vector before = tally[level];
            tally[level] ^= carry;
            carry &= before;
        }
    }
}

/*
 * Each lane's sum of the unsigned number in some columns, cut to @p width bits. On its way it
 * fetches the first line of as many columns from @p result on; fetched at once, they would stall
 * it.
 */
KERNEL void sum_by_lane(vector *total, unsigned width, const vector *columns, unsigned count,
                        const vector *chosen, const vector *result)
{
    vector tally[TALLY_BITS] = {0};
    for (unsigned bit = 0; bit < width; bit++) {
        prefetch_far(result + (size_t)(width - 1 - bit) * COLUMN_VECTORS);
        if (bit < count)
            tally_column(tally, columns + (size_t)bit * COLUMN_VECTORS, chosen);
        total[bit] = tally[0];
        UNROLLED
        for (unsigned level = 1; level < TALLY_BITS; level++)
            tally[level - 1] = tally[level];
        tally[TALLY_BITS - 1] = (vector){0};
    }
}

/* Adds up the lanes into word 0 of @p dst, by halves. */
KERNEL void store_total(struct array *array, pim_field dst, vector *total)
{
    /* Lanes move by loads at an offset. What that brings into the upper lanes is never used. */
    total[dst.width] = (vector){0};
    for (unsigned half = LANES / 2; half > 0; half /= 2) {
        vector carry = {0};
        for (unsigned bit = 0; bit < dst.width; bit++) {
            vector upper;
            memcpy(&upper, (const uint32_t *)&total[bit] + half, sizeof upper);
            total[bit] = full_add(total[bit], upper, &carry);
        }
    }
    for (unsigned bit = 0; bit < dst.width; bit++)
        array->columns[dst.column + bit][0] = total[bit][0];
}

/* The result goes to one word of each column, and each is a miss that can start early. */
STEP void prefetch_result(struct array *array, pim_field dst)
{
    for (unsigned bit = 0; bit < dst.width; bit++)
        prefetch_far(array->columns[dst.column + bit]);
}

KERNEL void sum(struct array *array, const pim_bulk_instruction *in)
{
    const unsigned width = in->dst.width, positive = in->a.width - (unsigned)in->is_signed;
    vector chosen[COLUMN_VECTORS], total[MAX_FIELD_WIDTH + 1];
    const vector *result = column_at(array, in->dst.column);
    choose_rows(array, in, chosen);
    sum_by_lane(total, width, column_at(array, in->a.column), positive, chosen, result);
    if (in->is_signed && positive < width) {
        /* The sign's weight is negative. */
        vector signs[MAX_FIELD_WIDTH], carry = all_or_none(true);
        sum_by_lane(signs, width - positive, column_at(array, in->a.column + positive), 1, chosen,
                    result);
        for (unsigned bit = positive; bit < width; bit++)
            total[bit] = full_add(total[bit], ~signs[bit - positive], &carry);
    }
    store_total(array, in->dst, total);
}

KERNEL void count(struct array *array, const pim_bulk_instruction *in)
{
    vector chosen[COLUMN_VECTORS], nonzero[COLUMN_VECTORS], total[MAX_FIELD_WIDTH + 1];
    choose_rows(array, in, chosen);
    fill_column(nonzero, false);
    for (unsigned bit = 0; bit < in->a.width; bit++) {
        const vector *column = column_at(array, in->a.column + bit);
        for (unsigned v = 0; v < COLUMN_VECTORS; v++)
            nonzero[v] |= column[v];
    }
    sum_by_lane(total, in->dst.width, nonzero, 1, chosen, column_at(array, in->dst.column));
    store_total(array, in->dst, total);
}

/* From the top bit down, rows drop out if another in their crossbar has the better bit. */
KERNEL void extreme(struct array *array, const pim_bulk_instruction *in)
{
    const unsigned top = in->a.width - 1U;
    uint32_t result[MAX_FIELD_WIDTH];
    vector running[COLUMN_VECTORS];
    prefetch_result(array, in->dst);
    choose_rows(array, in, running);
    for (unsigned bit = top + 1; bit-- > 0;) {
        const bool zero_wins = (in->op == PIM_BULK_MIN) != (in->is_signed && bit == top);
        const vector invert = all_or_none(zero_wins);
        const vector *column = column_at(array, in->a.column + bit);
        const vector *next = bit ? column - COLUMN_VECTORS : column;
        vector winners = {0};
        for (size_t v = COLUMN_VECTORS; v-- > 0;) {
            __builtin_prefetch(&next[v]);
            winners |= running[v] & (column[v] ^ invert);
        }
        const uint32_t won = or_of_lanes(winners);
        for (unsigned v = 0; v < COLUMN_VECTORS; v++)
            running[v] &= (column[v] ^ invert) | ~won;
        result[bit] = zero_wins ? ~won : won;
    }
    for (unsigned bit = 0; bit < in->dst.width; bit++)
        array->columns[in->dst.column + bit][0] =
            bit <= top || in->is_signed ? result[narrower(bit, top)] : 0;
}

#endif
