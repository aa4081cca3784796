/* Operations in which each column of dst depends on one column of each operand. */
#ifndef PIMRT_EMU_BULK_KERNELS_LOGIC_H
#define PIMRT_EMU_BULK_KERNELS_LOGIC_H

#include "emu/bulk/kernels/operand.h"

STEP vector gate(pim_bulk_op op, vector a, vector b, vector where)
{
    switch (op) {
    case PIM_BULK_NOR:
        return ~(a | b);
    case PIM_BULK_AND:
        return a & b;
    case PIM_BULK_OR:
        return a | b;
    case PIM_BULK_XOR:
        return a ^ b;
    default:
        return (where & a) | (~where & b);
    }
}

/* With a constant @p op, it becomes a loop of that gate alone. */
STEP void apply_gate(struct array *array, const pim_bulk_instruction *in, pim_bulk_op op)
{
    const struct operand a = operand_of(array, in, in->a), b = operand_of(array, in, in->b);
    const vector *where = column_at(array, in->where.column);
    for (unsigned bit = 0; bit < in->dst.width; bit++) {
        const vector *x = column_of(&a, bit), *y = column_of(&b, bit);
        vector *dst = column_at(array, in->dst.column + bit);
        for (unsigned v = 0; v < COLUMN_VECTORS; v++)
            dst[v] = gate(op, x[v], y[v], where[v]);
    }
}

KERNEL void logic(struct array *array, const pim_bulk_instruction *in)
{
    /* A copy and a NOT have no b, so it is the immediate 0. */
    if (in->op == PIM_BULK_OR || in->op == PIM_BULK_COPY)
        apply_gate(array, in, PIM_BULK_OR);
    else if (in->op == PIM_BULK_NOR || in->op == PIM_BULK_NOT)
        apply_gate(array, in, PIM_BULK_NOR);
    else if (in->op == PIM_BULK_AND)
        apply_gate(array, in, PIM_BULK_AND);
    else if (in->op == PIM_BULK_XOR)
        apply_gate(array, in, PIM_BULK_XOR);
    else
        apply_gate(array, in, PIM_BULK_SELECT);
}

KERNEL void set(struct array *array, const pim_bulk_instruction *in)
{
    for (unsigned bit = 0; bit < in->dst.width; bit++)
        fill_column(column_at(array, in->dst.column + bit), in->value >> bit & 1);
}

#endif
