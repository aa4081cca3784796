/* The allocator of units and vaults. */
#include "tests/support/support.h"

#include <string.h>

#include "emu/memory/heap.h"

enum { CAPACITY = 1 << 20, BLOCKS = 96, SMALLEST_GRANULE = 16 };

/* The reference has a flag for each granule, and takes the lowest place that fits. */
struct reference {
    size_t granule;
    unsigned char used[CAPACITY / SMALLEST_GRANULE];
};

static size_t granules_in(const struct reference *reference, size_t bytes)
{
    return (bytes + reference->granule - 1) / reference->granule;
}

/* @return The offset, or CAPACITY if there is no room. */
static size_t reference_take(struct reference *reference, size_t bytes)
{
    const size_t count = granules_in(reference, bytes), total = CAPACITY / reference->granule;
    for (size_t first = 0; first + count <= total;) {
        const unsigned char *used = memrchr(&reference->used[first], 1, count);
        if (!used) {
            memset(&reference->used[first], 1, count);
            return first * reference->granule;
        }
        const unsigned char *unused = memchr(used, 0, (size_t)(reference->used + total - used));
        first = unused ? (size_t)(unused - reference->used) : total;
    }
    return CAPACITY;
}

struct block {
    char *start;
    size_t bytes;
};

static void assert_filled(const struct block *block, char value)
{
    assert_true(block->start[0] == value &&
                !memcmp(block->start, block->start + 1, block->bytes - 1));
}

static void give(struct heap *heap, struct reference *reference, struct block *block, char value)
{
    assert_filled(block, value);
    assert_true(heap_holds(heap, block->start, block->bytes));
    assert_int_equal(heap_block_bytes(heap, block->start), block->bytes);
    assert_ptr_equal(heap_block_around(heap, block->start + block->bytes - 1), block->start);
    heap_forget(heap, block->start);
    heap_give(heap, block->start, block->bytes);
    memset(&reference->used[(size_t)(block->start - heap->base) / reference->granule], 0,
           granules_in(reference, block->bytes));
    assert_false(heap_holds(heap, block->start, 1));
    assert_false(heap_holds(heap, block->start + block->bytes - 1, 1));
    assert_int_equal(heap_block_bytes(heap, block->start), 0);
    block->start = NULL;
}

/* @return Whether there was room. */
static bool take(struct heap *heap, struct reference *reference, struct block *block, char value)
{
    const size_t expected = reference_take(reference, block->bytes);
    block->start = heap_take(heap, block->bytes, reference->granule);
    assert_int_equal(block->start ? (size_t)(block->start - heap->base) : CAPACITY, expected);
    if (!block->start)
        return false;
    heap_record(heap, block->start, block->bytes);
    assert_filled(block, 0);
    memset(block->start, value, block->bytes);
    return true;
}

static void it_agrees_with_a_plain_first_fit(void **state)
{
    (void)state;
    unsigned refusals = 0;
    for (uint64_t seed = 0; seed < scaled(3); seed++) {
        struct heap heap = {.base = heap_reserve(CAPACITY), .capacity = CAPACITY};
        struct reference reference = {.granule = (size_t)SMALLEST_GRANULE << seed % 3};
        struct block blocks[BLOCKS] = {0};
        uint64_t random = seed;
        assert_true(heap_allow_frees(&heap, reference.granule));
        for (int step = 0; step < 4000; step++) {
            const uint32_t i = pim_random_below(&random, BLOCKS);
            if (blocks[i].start) {
                give(&heap, &reference, &blocks[i], (char)(i + 1));
                continue;
            }
            blocks[i].bytes = 1 + pim_random_below(&random, 1U << pim_random_below(&random, 20));
            refusals += !take(&heap, &reference, &blocks[i], (char)(i + 1));
        }
        for (size_t i = 0; i < BLOCKS; i++)
            if (blocks[i].start)
                give(&heap, &reference, &blocks[i], (char)(i + 1));
        assert_true(heap.in_use == 0 && heap.top == 0 && !heap.has_holes);
        heap_close(&heap);
        heap_unreserve(heap.base, CAPACITY);
    }
    assert_true(refusals > 0);
}

static void a_full_heap_refuses(void **state)
{
    (void)state;
    struct heap heap = {.base = heap_reserve(CAPACITY), .capacity = CAPACITY};
    assert_null(heap_take(&heap, SIZE_MAX, 64));
    assert_non_null(heap_take(&heap, CAPACITY, 64));
    assert_null(heap_take(&heap, 0, 64));
    assert_null(heap_take(&heap, 0, 1));
    assert_false(heap_holds(&heap, heap.base + CAPACITY - 4, 8));
    heap_unreserve(heap.base, CAPACITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_agrees_with_a_plain_first_fit),
        cmocka_unit_test(a_full_heap_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
