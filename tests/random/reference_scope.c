#include "tests/random/reference_scope.h"

#include <string.h>

#include "tests/support/bulk_reference.h"

/* For an operand that the instruction lacks, it gives the first field's, which go unused. */
static uint64_t *rows_of(struct scope_state *scope, pim_field field)
{
    unsigned number = 0;
    while (fields[number].column != field.column)
        number++;
    return scope->rows[number];
}

static void expand(uint64_t *whole, const uint64_t *rows, unsigned count)
{
    for (unsigned row = 0; row < count; row++)
        whole[row] = rows[row < ROWS ? row : ROWS];
}

/* A reduction or a transform. */
static void operate_across_rows(struct scope_state *scope, const pim_bulk_instruction *instruction)
{
    static uint64_t a[PIM_SCOPE_ROWS], where[PIM_SCOPE_ROWS], result[PIM_SCOPE_ROWS];
    const unsigned count = instruction->rows ? instruction->rows : PIM_SCOPE_ROWS;
    uint64_t *dst = rows_of(scope, instruction->dst);
    expand(a, rows_of(scope, instruction->a), count);
    if (instruction->where.width)
        expand(where, rows_of(scope, instruction->where), count);
    memcpy(result, dst, ROWS * sizeof *dst);
    bulk_reference(instruction, (struct bulk_rows){a, NULL, where}, result);
    memcpy(dst, result, ROWS * sizeof *dst);
}

static void operate(struct scope_state *scope, const pim_bulk_instruction *instruction)
{
    if (instruction->op > PIM_BULK_BETWEEN) {
        operate_across_rows(scope, instruction);
        return;
    }
    const uint64_t *a = rows_of(scope, instruction->a), *b = rows_of(scope, instruction->b);
    const uint64_t *where = rows_of(scope, instruction->where);
    uint64_t *dst = rows_of(scope, instruction->dst);
    for (unsigned row = 0; row <= ROWS; row++)
        dst[row] = bulk_reference_row(instruction, a[row], b[row], where[row]);
}

uint64_t scope_take_step(struct scope_state *scope, const struct program *program,
                         const struct step *step)
{
    if (step->call == CALL_OPERATE) {
        operate(scope, &program->instructions[step->place]);
        scope->operated = true;
        return 0;
    }
    uint64_t *rows = scope->rows[step->place], sum = 0;
    for (unsigned row = step->row; row < step->row + step->count; row++) {
        if (step->call == CALL_FIELD_STORE || step->call == CALL_FIELD_WRITE)
            rows[row] = row_value(step, row) % (UINT64_C(1) << fields[step->place].width);
        else if (step->call == CALL_FIELD_LOAD || step->call == CALL_FIELD_READ)
            sum = digest(sum, rows[row]);
        scope->accessed = true;
    }
    return sum;
}
