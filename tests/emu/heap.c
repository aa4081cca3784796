/* The allocator of units and vaults. */
#include "tests/support/support.h"

#include <string.h>

#include "emu/memory/heap.h"

enum { CAPACITY = 8 << 20, BLOCKS = 64 };

static void blocks_are_zeroed_apart_and_reused(void **state)
{
    (void)state;
    struct heap heap = {.base = heap_reserve(CAPACITY), .capacity = CAPACITY};
    unsigned char *blocks[BLOCKS] = {0};
    size_t sizes[BLOCKS] = {0};
    uint64_t random = 3;
    for (int step = 0; step < 20000; step++) {
        const uint32_t i = pim_random_below(&random, BLOCKS);
        if (blocks[i]) {
            for (size_t at = 0; at < sizes[i]; at++)
                assert_int_equal(blocks[i][at], i + 1);
            heap_free(&heap, blocks[i], sizes[i]);
        }
        sizes[i] = pim_random_below(&random, 1U << pim_random_below(&random, 13));
        blocks[i] = heap_alloc(&heap, sizes[i]);
        assert_true(heap_holds(&heap, blocks[i], sizes[i]));
        assert_int_equal((uintptr_t)blocks[i] % HEAP_ALIGN, 0);
        for (size_t at = 0; at < sizes[i]; at++)
            assert_int_equal(blocks[i][at], 0);
        memset(blocks[i], (int)i + 1, sizes[i]);
    }
    for (size_t i = 0; i < BLOCKS; i++)
        heap_free(&heap, blocks[i], sizes[i]);
    assert_int_equal(heap.in_use, 0);
    assert_true(heap.top < CAPACITY / 8);
    heap_unreserve(heap.base, CAPACITY);
}

static void a_full_heap_refuses(void **state)
{
    (void)state;
    struct heap heap = {.base = heap_reserve(CAPACITY), .capacity = CAPACITY};
    assert_null(heap_alloc(&heap, SIZE_MAX));
    assert_null(heap_take(&heap, SIZE_MAX, 64));
    assert_non_null(heap_take(&heap, CAPACITY, 64));
    assert_null(heap_take(&heap, 0, 64));
    assert_null(heap_alloc(&heap, 1));
    assert_false(heap_holds(&heap, heap.base + CAPACITY - 4, 8));
    heap_unreserve(heap.base, CAPACITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(blocks_are_zeroed_apart_and_reused),
        cmocka_unit_test(a_full_heap_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
