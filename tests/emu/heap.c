/* The allocator of units and vaults. */
#include "tests/support/support.h"

#include <string.h>

#include "emu/memory/heap.h"

enum { CAPACITY = 8 << 20, BLOCKS = 64 };

static void a_full_heap_refuses(void **state)
{
    (void)state;
    struct heap heap = {.base = heap_reserve(CAPACITY), .capacity = CAPACITY};
    assert_null(heap_take(&heap, SIZE_MAX, 64));
    assert_non_null(heap_take(&heap, CAPACITY, 64));
    assert_null(heap_take(&heap, 0, 64));
    assert_false(heap_holds(&heap, heap.base + CAPACITY - 4, 8));
    heap_unreserve(heap.base, CAPACITY);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_heap_refuses),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
