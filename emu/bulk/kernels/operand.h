/* Fields and immediates alike, as columns that go on without end. */
#ifndef PIMRT_EMU_BULK_KERNELS_OPERAND_H
#define PIMRT_EMU_BULK_KERNELS_OPERAND_H

#include <string.h>

#include "emu/bulk/kernels/sets.h"
#include "emu/bulk/kernels/vector.h"
#include "emu/bulk/widths.h"

struct operand {
    const vector *columns; /* NULL for an immediate. */
    uint64_t value;
    unsigned width;
    bool is_signed;
};

STEP vector *column_at(struct array *array, unsigned column)
{
    return (vector *)array->columns[column];
}

/* Loads from these hit the cache, so an immediate needs no loops of its own. */
STEP const vector *constant_column(bool bit)
{
    return (const vector *)constant_columns[bit];
}

STEP struct operand immediate_operand(uint64_t value, bool is_signed)
{
    return (struct operand){NULL, value, width_of_value(value, is_signed), is_signed};
}

STEP struct operand field_operand(struct array *array, pim_field field, bool is_signed)
{
    return (struct operand){column_at(array, field.column), 0, field.width, is_signed};
}

/* A field of no width stands for the instruction's value. */
STEP struct operand operand_of(struct array *array, const pim_bulk_instruction *in, pim_field field)
{
    if (!field.width)
        return immediate_operand(in->value, in->is_signed);
    return field_operand(array, field, in->is_signed);
}

STEP const vector *column_of(const struct operand *operand, unsigned bit)
{
    if (bit >= operand->width && !operand->is_signed)
        return constant_column(false);
    bit = narrower(bit, operand->width - 1);
    return operand->columns ? operand->columns + (size_t)bit * COLUMN_VECTORS
                            : constant_column(operand->value >> bit & 1);
}

STEP void fill_column(vector *column, bool bit)
{
    memset(column, bit ? 0xff : 0, COLUMN_VECTORS * sizeof(vector));
}

/* Extends the result in the first @p width columns of @p dst to the rest. */
KERNEL void extend(struct array *array, pim_field dst, unsigned width, bool is_signed)
{
    for (unsigned column = dst.column + width; column < dst.column + dst.width; column++) {
        if (is_signed)
            memcpy(array->columns[column], array->columns[column - 1], sizeof array->columns[0]);
        else
            fill_column(column_at(array, column), false);
    }
}

#endif
