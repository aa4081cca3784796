/* Where YCSB's records lie, and the sequence of operations on them. */
#include "tests/support/support.h"

#include "apps/db/ycsb/sequence.h"
#include "bench/zipf.h"

static struct ycsb_workload workload_of(uint32_t records)
{
    return (struct ycsb_workload){.records = records,
                                  .scans = 300,
                                  .inserts = 100,
                                  .field_count = 5,
                                  .field_bytes = 10,
                                  .shortest_scan = 1,
                                  .longest_scan = 100,
                                  .starts = YCSB_ZIPFIAN};
}

static void each_record_has_its_own_key_and_row(void **state)
{
    (void)state;
    static const uint32_t counts[] = {1,     2, 5, 1024, 1025, PIM_SCOPE_ROWS, PIM_SCOPE_ROWS + 1,
                                      100000};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        const struct ycsb_layout layout = ycsb_layout_make(&(struct ycsb_workload){counts[i]}, i);
        for (uint32_t record = 0; record < counts[i]; record++) {
            const uint32_t key = ycsb_key_of(&layout, record), row = ycsb_row_of(&layout, record);
            assert_true(key >= 1 && key <= counts[i] && row < PIM_SCOPE_ROWS);
            assert_int_equal(ycsb_record_with(&layout, key), record);
            assert_int_equal(ycsb_record_at(&layout, ycsb_scope_of(&layout, record), row), record);
        }
    }
}

static void neighbouring_keys_are_scattered(void **state)
{
    (void)state;
    struct ycsb_workload workload = workload_of(100000);
    const struct ycsb_layout layout = ycsb_layout_make(&workload, 1);
    uint32_t in_scope[4] = {0};
    assert_int_equal(layout.scopes, 4);
    for (uint32_t key = 1; key <= 4000; key++)
        in_scope[ycsb_scope_of(&layout, ycsb_record_with(&layout, key))]++;
    for (uint32_t scope = 0; scope < 4; scope++)
        assert_in_range(in_scope[scope], 900, 1100);
    workload.records = 32000000;
    assert_int_equal(ycsb_layout_make(&workload, 1).scopes, 977);
}

static void fields_fill_their_columns_once(void **state)
{
    (void)state;
    for (uint32_t bytes = 1; bytes <= YCSB_RECORD_BYTES; bytes++) {
        const struct ycsb_workload workload = {1, .field_count = YCSB_RECORD_BYTES / bytes,
                                               .field_bytes = bytes};
        const struct ycsb_layout layout = ycsb_layout_make(&workload, 1);
        uint32_t column = layout.piece[0].column;
        assert_true(column > YCSB_MATCH.column);
        assert_int_equal(layout.pieces, workload.field_count * layout.pieces_per_field);
        for (uint32_t piece = 0; piece < layout.pieces; column += layout.piece[piece++].width) {
            assert_int_equal(layout.piece[piece].column, column);
            assert_true(ycsb_content(&layout, 1, piece) >> (layout.piece[piece].width - 1) <= 1);
        }
        assert_int_equal(column - layout.piece[0].column, 8 * workload.field_count * bytes);
        assert_true(column <= PIM_SCOPE_COLUMNS);
    }
}

static void scans_expect_what_a_full_search_finds(void **state)
{
    (void)state;
    for (uint32_t variant = 0; variant < 6; variant++) {
        struct ycsb_workload workload = workload_of(200);
        workload.starts = (enum ycsb_distribution)(variant / 2);
        workload.ordered = variant % 2;
        const struct ycsb_layout layout = ycsb_layout_make(&workload, variant);
        struct ycsb_sequence sequence = {&workload, &layout, zipf_draw_once, variant};
        uint32_t present = workload.records;
        for (struct ycsb_operation operation; ycsb_sequence_next(&sequence, &operation);) {
            uint32_t found = 0;
            for (uint32_t record = 0; record < present; record++)
                found += ycsb_key_of(&layout, record) >= operation.low &&
                         ycsb_key_of(&layout, record) <= operation.high;
            assert_int_equal(operation.present, present);
            assert_int_equal(operation.expected, found);
            assert_true(operation.is_insert || (found >= 1 && found <= workload.longest_scan));
            present += operation.is_insert;
        }
        assert_true(present == 300 && sequence.done == 400);
    }
}

static void every_size_gets_the_same_sequence(void **state)
{
    (void)state;
    const struct ycsb_workload small = workload_of(1000000), large = workload_of(YCSB_MOST_COUNT);
    const struct ycsb_layout layouts[] = {ycsb_layout_make(&small, 1), ycsb_layout_make(&large, 1)};
    struct ycsb_sequence one = {&small, &layouts[0], zipf_draw_once, 1};
    struct ycsb_sequence other = {&large, &layouts[1], zipf_draw_once, 1};
    for (struct ycsb_operation a, b; ycsb_sequence_next(&one, &a);) {
        assert_true(ycsb_sequence_next(&other, &b));
        assert_true(a.is_insert == b.is_insert && a.first_piece == b.first_piece);
        assert_true(a.expected == b.expected || a.high == layouts[0].records);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_record_has_its_own_key_and_row),
                                       cmocka_unit_test(neighbouring_keys_are_scattered),
                                       cmocka_unit_test(fields_fill_their_columns_once),
                                       cmocka_unit_test(scans_expect_what_a_full_search_finds),
                                       cmocka_unit_test(every_size_gets_the_same_sequence)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
