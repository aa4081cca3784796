/*
 * Between values by row and bits by column. A block is the rows of one vector, and each lane
 * transposes its own square of 32 rows by 32 columns.
 */
#ifndef PIMRT_EMU_BULK_KERNELS_TRANSPOSE_H
#define PIMRT_EMU_BULK_KERNELS_TRANSPOSE_H

#include "emu/bulk/kernels/vector.h"
#include "emu/bulk/widths.h"

enum {
    SIDE = 32,
    BLOCK_ROWS = LANES * SIDE,
    FEW_ROWS = 4, /* Up to this many are quicker bit by bit. */
    WORDS_AHEAD = 2 * (CACHE_LINE / sizeof(uint32_t)),
};

/* A square for the low half of the values, and one for the high half. */
union block {
    vector vectors[MAX_FIELD_WIDTH];
    uint32_t words[MAX_FIELD_WIDTH][LANES];
};

/* In squares of twice @p size, exchanges the upper right quarter with the lower left. */
STEP void swap_quarters(vector *square, unsigned size)
{
    const uint32_t low = UINT32_MAX / ((1U << size) + 1);
    UNROLLED
    for (unsigned pair = 0; pair < SIDE / 2; pair++) {
        const unsigned i = pair / size * 2 * size + pair % size;
        const vector differs = (square[i] >> size ^ square[i + size]) & low;
        square[i] ^= differs << size;
        square[i + size] ^= differs;
    }
}

KERNEL void transpose(union block *block, unsigned width)
{
    for (unsigned first = 0; first < width; first += SIDE) {
        UNROLLED
        for (unsigned stage = 0; stage < (unsigned)__builtin_ctz(SIDE); stage++)
            swap_quarters(&block->vectors[first], 1U << stage);
    }
}

/* The rows from @p row up to @p end or to the next multiple of @p group. */
STEP unsigned rows_in_group(unsigned row, unsigned end, unsigned group)
{
    return narrower(end - row, group - row % group);
}

KERNEL void write_block(struct array *array, unsigned row, pim_field field, const uint64_t *values)
{
    union block block;
    /* A square at a time, so that the stores of one drain while the next is transposed. */
    for (unsigned first = 0; first < field.width; first += SIDE) {
        for (unsigned i = 0; i < SIDE; i++) {
            UNROLLED
            for (unsigned lane = 0; lane < LANES; lane++)
                block.words[i][lane] = (uint32_t)(values[lane * SIDE + i] >> first);
        }
        transpose(&block, SIDE);
        for (unsigned bit = first; bit < narrower(field.width, first + SIDE); bit++) {
            uint32_t *column = array->columns[field.column + bit];
            *(vector *)&column[row / SIDE] = block.vectors[bit - first];
            prefetch_far(&column[(row / SIDE + WORDS_AHEAD) % CROSSBAR_ROWS]);
        }
    }
}

KERNEL void write_part_of_block(struct array *array, unsigned row, unsigned end, pim_field field,
                                const uint64_t *values)
{
    union block block = {0};
    for (unsigned r = row; r < end; r++) {
        block.words[r % SIDE][r / SIDE % LANES] = (uint32_t)values[r - row];
        block.words[SIDE + r % SIDE][r / SIDE % LANES] = (uint32_t)(values[r - row] >> SIDE);
    }
    transpose(&block, field.width);
    for (unsigned count; row < end; row += count) {
        count = rows_in_group(row, end, SIDE);
        const uint32_t kept = ~(UINT32_MAX >> (SIDE - count) << row % SIDE);
        for (unsigned bit = 0; bit < field.width; bit++) {
            uint32_t *word = &array->columns[field.column + bit][row / SIDE];
            *word = (*word & kept) | block.words[bit][row / SIDE % LANES];
        }
    }
}

KERNEL void write_row(struct array *array, unsigned row, pim_field field, uint64_t value)
{
    for (unsigned bit = 0; bit < field.width; bit++) {
        uint32_t *word = &array->columns[field.column + bit][row / SIDE];
        *word = (*word & ~(1U << row % SIDE)) | (uint32_t)(value >> bit & 1) << row % SIDE;
    }
}

KERNEL void write_rows(struct array *array, uint32_t row, uint32_t count, pim_field field,
                       const uint64_t *values)
{
    for (const unsigned end = row + count; row < end; row += count, values += count) {
        count = rows_in_group(row, end, BLOCK_ROWS);
        if (count == BLOCK_ROWS)
            write_block(array, row, field, values);
        else if (count > FEW_ROWS)
            write_part_of_block(array, row, row + count, field, values);
        else
            for (unsigned i = 0; i < count; i++)
                write_row(array, row + i, field, values[i]);
    }
}

/* Reads the rows from @p row up to @p end, which are in one block. */
KERNEL void read_block(const struct array *array, unsigned row, unsigned end, pim_field field,
                       uint64_t *values)
{
    union block block;
    const unsigned word = row / BLOCK_ROWS * LANES;
    for (unsigned bit = 0; bit < field.width; bit++) {
        const uint32_t *column = array->columns[field.column + bit];
        block.vectors[bit] = *(const vector *)&column[word];
        if (end - row == BLOCK_ROWS)
            prefetch_far(&column[(word + WORDS_AHEAD) % CROSSBAR_ROWS]);
    }
    for (unsigned bit = field.width; bit % SIDE; bit++)
        block.vectors[bit] = (vector){0};
    transpose(&block, field.width);
    for (unsigned count; row < end; row += count, values += count) {
        count = rows_in_group(row, end, SIDE);
        const size_t first = row % SIDE, lane = row / SIDE % LANES;
        if (field.width <= SIDE) {
            UNROLLED
            for (size_t i = 0; i < count; i++)
                values[i] = block.words[first + i][lane];
        } else {
            UNROLLED
            for (size_t i = 0; i < count; i++)
                values[i] = block.words[first + i][lane] |
                            (uint64_t)block.words[SIDE + first + i][lane] << SIDE;
        }
    }
}

KERNEL uint64_t read_row(const struct array *array, unsigned row, pim_field field)
{
    uint64_t value = 0;
    for (unsigned bit = 0; bit < field.width; bit++) {
        const uint32_t word = array->columns[field.column + bit][row / SIDE];
        value |= (uint64_t)(word >> row % SIDE & 1) << bit;
    }
    return value;
}

KERNEL void read_rows(const struct array *array, uint32_t row, uint32_t count, pim_field field,
                      uint64_t *values)
{
    for (const unsigned end = row + count; row < end; row += count, values += count) {
        count = rows_in_group(row, end, BLOCK_ROWS);
        if (count > FEW_ROWS)
            read_block(array, row, row + count, field, values);
        else
            for (unsigned i = 0; i < count; i++)
                values[i] = read_row(array, row + i, field);
    }
}

#endif
