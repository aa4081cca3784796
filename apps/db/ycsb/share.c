/* Scans and inserts as in section VI of "On Consistency for Bulk-Bitwise Processing-in-Memory". */
#include "apps/db/ycsb/share.h"

#include <pimrt/memory.h>

enum { RESULT_WORDS = PIM_SCOPE_ROWS / 64 };

/* The host's own work, beside the accesses. Checking is not the program's work, and is free. */
enum {
    ISSUE_INSTRUCTIONS = 4,  /* For each PIM operation: its address and operands, and the loop. */
    WORD_INSTRUCTIONS = 3,   /* For each word of a result: test, branch and step. */
    RECORD_INSTRUCTIONS = 8, /* Finding a record's bit and its address. */
    LINE_INSTRUCTIONS = 2,   /* Moving a field's 16 bits of one line into place. */
};

static void charge_record(const struct ycsb_layout *layout, uint32_t first_piece, uint32_t pieces)
{
    uint32_t lines = 0;
    for (uint32_t piece = first_piece; piece < first_piece + pieces; piece++)
        lines += (layout->piece[piece].width + PIM_LINE_COLUMNS - 1U) / PIM_LINE_COLUMNS;
    pim_compute(RECORD_INSTRUCTIONS + lines * LINE_INSTRUCTIONS);
}

static void flush_record(pim_scope *scope, uint32_t row, const pim_field *pieces, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        pim_field_flush(scope, row, 1, pieces[i]);
}

/* The first row from @p row on whose bit is set, or PIM_SCOPE_ROWS. */
static uint32_t next_found(const uint64_t bits[RESULT_WORDS], uint32_t row)
{
    for (; row < PIM_SCOPE_ROWS; row = (row | 63) + 1)
        if (bits[row / 64] >> row % 64)
            return row + (uint32_t)__builtin_ctzll(bits[row / 64] >> row % 64);
    return PIM_SCOPE_ROWS;
}

/* Loads the fields that @p scan asks for. @return Whether the record and its fields are right. */
static bool read_record(const struct ycsb_share *share, const struct ycsb_operation *scan,
                        uint32_t scope_index, uint32_t row)
{
    const struct ycsb_layout *layout = share->layout;
    pim_scope *scope = pim_table_scope(share->table, scope_index);
    const uint32_t record = ycsb_record_at(layout, scope_index, row);
    const uint32_t key = record < scan->present ? ycsb_key_of(layout, record) : 0;
    bool right = key >= scan->low && key <= scan->high;
    charge_record(layout, scan->first_piece, scan->pieces);
    for (uint32_t piece = scan->first_piece; piece < scan->first_piece + scan->pieces; piece++)
        right &=
            pim_field_load(scope, row, layout->piece[piece]) == ycsb_content(layout, key, piece);
    return right;
}

static void read_scope(const struct ycsb_share *share, const struct ycsb_operation *scan,
                       uint32_t scope_index, struct ycsb_findings *findings)
{
    pim_scope *scope = pim_table_scope(share->table, scope_index);
    uint64_t bits[RESULT_WORDS] = {0};
    pim_field_read_bits(scope, YCSB_RESULT, bits);
    pim_compute((uint64_t)RESULT_WORDS * WORD_INSTRUCTIONS);
    for (uint32_t row = next_found(bits, 0); row < PIM_SCOPE_ROWS;
         row = next_found(bits, row + 1)) {
        findings->found++;
        findings->wrong += !read_record(share, scan, scope_index, row);
    }
    if (!share->flushes)
        return;
    pim_field_flush(scope, 0, PIM_TRANSFORMED_ROWS, YCSB_RESULT);
    for (uint32_t row = next_found(bits, 0); row < PIM_SCOPE_ROWS; row = next_found(bits, row + 1))
        flush_record(scope, row, &share->layout->piece[scan->first_piece], scan->pieces);
}

struct ycsb_findings ycsb_share_scan(const struct ycsb_share *share,
                                     const struct ycsb_operation *scan)
{
    const pim_bulk_instruction program[] = {
        {PIM_BULK_BETWEEN, YCSB_MATCH, YCSB_KEY, .value = scan->low, .upper = scan->high},
        {PIM_BULK_TRANSFORM, YCSB_RESULT, YCSB_MATCH},
    };
    const size_t length = sizeof program / sizeof *program;
    struct ycsb_findings findings = {0};
    for (uint32_t scope = share->first_scope; scope < share->end_scope; scope++) {
        pim_compute(length * ISSUE_INSTRUCTIONS);
        findings.wrong += pim_table_issue(share->table, scope, 1, program, length) < 0;
    }
    for (uint32_t scope = share->first_scope; scope < share->end_scope; scope++)
        read_scope(share, scan, scope, &findings);
    if (share->flushes)
        pim_fence();
    return findings;
}

void ycsb_share_insert(const struct ycsb_share *share, uint32_t record)
{
    const struct ycsb_layout *layout = share->layout;
    const uint32_t scope_index = ycsb_scope_of(layout, record), row = ycsb_row_of(layout, record);
    if (scope_index < share->first_scope || scope_index >= share->end_scope)
        return;
    pim_scope *scope = pim_table_scope(share->table, scope_index);
    const uint32_t key = ycsb_key_of(layout, record);
    charge_record(layout, 0, layout->pieces);
    for (uint32_t piece = 0; piece < layout->pieces; piece++)
        pim_field_store(scope, row, layout->piece[piece], ycsb_content(layout, key, piece));
    pim_field_store(scope, row, YCSB_KEY, key);
    if (!share->flushes)
        return;
    flush_record(scope, row, layout->piece, layout->pieces);
    pim_field_flush(scope, row, 1, YCSB_KEY);
    pim_fence();
}
