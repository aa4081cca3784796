/* Comparisons. They start at the top column, and stop once no row is still tied. */
#ifndef PIMRT_EMU_BULK_KERNELS_COMPARE_H
#define PIMRT_EMU_BULK_KERNELS_COMPARE_H

#include "emu/bulk/kernels/operand.h"

struct comparison {
    vector less[COLUMN_VECTORS], tied[COLUMN_VECTORS];
    struct operand a, b;
    unsigned width, remaining;
};

KERNEL void start_comparison(struct comparison *c, struct operand a, struct operand b)
{
    fill_column(c->less, false);
    fill_column(c->tied, true);
    c->a = a;
    c->b = b;
    c->width = c->remaining = wider(a.width, b.width);
}

/* Two columns to prefetch: the top ones of those that remain, or else some that are at hand. */
STEP const vector *next_pair(const struct operand *operand, unsigned remaining)
{
    return operand->columns && remaining && operand->width > 1
               ? column_of(operand, narrower(wider(remaining, 2), operand->width) - 2)
               : constant_column(false);
}

STEP void break_ties(vector *less, vector *tied, vector a, vector b)
{
    const vector decided = *tied & (a ^ b);
    *less |= decided & b;
    *tied ^= decided;
}

/* Takes in the next two columns. @return Whether the comparison needs more. */
KERNEL bool continue_comparison(struct comparison *c)
{
    if (!c->remaining)
        return false;
    /* At an odd width the last column is seen twice, which changes nothing. */
    const unsigned high = c->remaining - 1, low = high ? high - 1 : 0;
    /* In the sign's column, the one bit is the lesser. */
    const bool is_sign = c->a.is_signed && c->remaining == c->width;
    const vector *a_high = column_of(is_sign ? &c->b : &c->a, high), *a_low = column_of(&c->a, low);
    const vector *b_high = column_of(is_sign ? &c->a : &c->b, high), *b_low = column_of(&c->b, low);
    c->remaining = low;
    const vector *a_next = next_pair(&c->a, low), *b_next = next_pair(&c->b, low);
    vector any_tied = {0};
    /* Backwards like the columns, so that memory is fetched in one direction. */
    for (size_t v = COLUMN_VECTORS; v-- > 0;) {
        for (size_t i = 0; i < 2; i += LINE_VECTORS) {
            __builtin_prefetch(&a_next[2 * v + i]);
            __builtin_prefetch(&b_next[2 * v + i]);
        }
        vector less = c->less[v], tied = c->tied[v];
        break_ties(&less, &tied, a_high[v], b_high[v]);
        break_ties(&less, &tied, a_low[v], b_low[v]);
        c->less[v] = less;
        c->tied[v] = tied;
        any_tied |= tied;
    }
    if (!or_of_lanes(any_tied))
        c->remaining = 0;
    return c->remaining > 0;
}

STEP void prefetch_column(const vector *column)
{
    for (unsigned v = 0; v < COLUMN_VECTORS; v += LINE_VECTORS)
        prefetch_far(&column[v]);
}

KERNEL void compare(struct array *array, const pim_bulk_instruction *in)
{
    static const struct {
        bool less, tied, greater;
    } holds_if[] = {
        [PIM_BULK_EQUAL] = {.tied = true},
        [PIM_BULK_NOT_EQUAL] = {.less = true, .greater = true},
        [PIM_BULK_LESS] = {.less = true},
        [PIM_BULK_LESS_EQUAL] = {.less = true, .tied = true},
        [PIM_BULK_GREATER] = {.greater = true},
        [PIM_BULK_GREATER_EQUAL] = {.tied = true, .greater = true},
    };
    struct comparison c;
    prefetch_column(column_at(array, in->dst.column));
    start_comparison(&c, operand_of(array, in, in->a), operand_of(array, in, in->b));
    while (continue_comparison(&c))
        continue;
    const vector less = all_or_none(holds_if[in->op].less);
    const vector tied = all_or_none(holds_if[in->op].tied);
    const vector greater = all_or_none(holds_if[in->op].greater);
    vector *dst = column_at(array, in->dst.column);
    for (unsigned v = 0; v < COLUMN_VECTORS; v++)
        dst[v] = (c.less[v] & less) | (c.tied[v] & tied) | (~(c.less[v] | c.tied[v]) & greater);
    extend(array, in->dst, 1, false);
}

KERNEL void between(struct array *array, const pim_bulk_instruction *in)
{
    const struct operand a = operand_of(array, in, in->a);
    struct comparison below, above;
    prefetch_column(column_at(array, in->dst.column));
    start_comparison(&below, a, immediate_operand(in->value, in->is_signed));
    start_comparison(&above, immediate_operand(in->upper, in->is_signed), a);
    /* In step, so that the second finds a's columns in the cache. */
    for (bool more = true; more;) {
        more = continue_comparison(&below);
        more |= continue_comparison(&above);
    }
    vector *dst = column_at(array, in->dst.column);
    for (unsigned v = 0; v < COLUMN_VECTORS; v++)
        dst[v] = ~(below.less[v] | above.less[v]);
    extend(array, in->dst, 1, false);
}

#endif
