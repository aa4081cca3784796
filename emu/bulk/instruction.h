/* What makes an instruction valid, and what it costs. */
#ifndef PIMRT_EMU_BULK_INSTRUCTION_H
#define PIMRT_EMU_BULK_INSTRUCTION_H

#include <pimrt/bulk.h>

enum { OBJECTION_BYTES = 160 };

/* These return false, having written why, such as "dst (columns 4 to 11) overlaps a (0 to 7)". */
bool field_is_valid(pim_field field, const char *name, char objection[OBJECTION_BYTES]);

/* In a valid one, it also zeroes what the operation does not use, and rows if that is all rows. */
bool bulk_instruction_is_valid(pim_bulk_instruction *instruction, char objection[OBJECTION_BYTES]);

/* The logic cycles for which a valid instruction occupies its scope. */
uint32_t bulk_instruction_cycles(const pim_bulk_instruction *instruction);

/* The cell operations that it makes in the scope, each of which takes the logic energy of a bit. */
double bulk_instruction_cells(const pim_bulk_instruction *instruction);

#endif
