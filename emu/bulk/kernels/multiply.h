/*
 * Multiplication, with the narrower factor in Booth's digits of -2 to 2, which halves the
 * additions.
 *
 * It uses each column many times, and columns 4 KB apart share a cache set. So it copies one line
 * of each to where they lie side by side, and multiplies those rows before it takes the next.
 */
#ifndef PIMRT_EMU_BULK_KERNELS_MULTIPLY_H
#define PIMRT_EMU_BULK_KERNELS_MULTIPLY_H

#include "emu/bulk/kernels/operand.h"

enum {
    /* Digits that are added for each load and store of the product; each takes four registers. */
    DIGITS = VECTOR_BYTES == 64 ? 4 : 2,
    PASS_BITS = 2 * DIGITS,
    VECTORS_AHEAD = 2 * LINE_VECTORS,
};

/* One vector of each column. The zeros below each factor keep the loops simple. */
struct factors {
    vector a[PASS_BITS + MAX_FIELD_WIDTH];
    vector b[1 + MAX_FIELD_WIDTH];
    vector product[MAX_FIELD_WIDTH];
};

/* Adds a times the digits of b from bit @p shift on. */
STEP void add_digits(struct factors *f, unsigned shift, unsigned width)
{
    vector once[DIGITS], twice[DIGITS], negative[DIGITS], carries[DIGITS];
    UNROLLED
    for (unsigned i = 0; i < DIGITS; i++) {
        const vector *b = &f->b[shift + 2 * i];
        once[i] = b[0] ^ b[1];
        twice[i] = (b[1] ^ b[2]) & ~once[i];
        negative[i] = carries[i] = b[2];
    }
    const vector *a = f->a + PASS_BITS;
    for (unsigned bit = shift; bit < width; bit++, a++) {
        vector sum = f->product[bit];
        UNROLLED
        for (ptrdiff_t i = 0; i < DIGITS; i++) {
            const vector low = xor_and(negative[i], once[i], a[-2 * i]);
            sum = full_add(xor_and(low, twice[i], a[-2 * i - 1]), sum, &carries[i]);
        }
        f->product[bit] = sum;
    }
}

STEP void prefetch_ahead(const vector *line, unsigned v)
{
    if (v + VECTORS_AHEAD < COLUMN_VECTORS)
        prefetch_far(line + VECTORS_AHEAD);
}

/* Copies the line at vector @p v of each column, as @p width bits of either a or b. */
STEP void gather(struct factors f[LINE_VECTORS], bool is_a, const struct operand *operand,
                 unsigned width, unsigned v)
{
    const unsigned count = narrower(operand->width, width);
    const vector *line = operand->columns + v;
    for (unsigned bit = 0; bit < count; bit++, line += COLUMN_VECTORS) {
        UNROLLED
        for (unsigned i = 0; i < LINE_VECTORS; i++)
            (is_a ? f[i].a + PASS_BITS : f[i].b + 1)[bit] = line[i];
        prefetch_ahead(line, v);
    }
    for (unsigned i = 0; operand->is_signed && i < LINE_VECTORS; i++) {
        vector *bits = is_a ? f[i].a + PASS_BITS : f[i].b + 1;
        const vector sign = bits[count - 1];
        for (unsigned bit = count; bit < width; bit++)
            bits[bit] = sign;
    }
}

STEP void scatter(struct factors f[LINE_VECTORS], vector *dst, unsigned width, unsigned v)
{
    vector *line = dst + v;
    for (unsigned bit = 0; bit < width; bit++, line += COLUMN_VECTORS) {
        UNROLLED
        for (unsigned i = 0; i < LINE_VECTORS; i++) {
            line[i] = f[i].product[bit];
            f[i].product[bit] = (vector){0};
        }
        prefetch_ahead(line, v);
    }
}

KERNEL void multiply(struct array *array, const pim_bulk_instruction *in)
{
    const bool swaps = in->b.width > in->a.width;
    const struct operand a = field_operand(array, swaps ? in->b : in->a, in->is_signed);
    const struct operand b = operand_of(array, in, swaps ? in->a : in->b);
    const unsigned width = narrower(in->dst.width, a.width + b.width);
    /* The digits take b as signed, so an unsigned one needs a zero on top. */
    const unsigned passes = (narrower(b.width + !b.is_signed, width) + PASS_BITS - 1) / PASS_BITS;
    struct factors f[LINE_VECTORS] = {0};
    for (unsigned i = 0; !b.columns && i < LINE_VECTORS; i++)
        for (unsigned bit = 0; bit < MAX_FIELD_WIDTH; bit++)
            f[i].b[1 + bit] = all_or_none(b.value >> bit & 1);
    for (unsigned v = 0; v < COLUMN_VECTORS; v += LINE_VECTORS) {
        gather(f, true, &a, width, v);
        if (b.columns)
            gather(f, false, &b, passes * PASS_BITS, v);
        for (unsigned i = 0; i < LINE_VECTORS; i++)
            for (unsigned pass = 0; pass < passes; pass++)
                add_digits(&f[i], pass * PASS_BITS, width);
        scatter(f, column_at(array, in->dst.column), width, v);
    }
    extend(array, in->dst, width, in->is_signed);
}

#endif
