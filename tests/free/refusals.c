/* Making and freeing while the host refuses. The linker sends the library's calls through here. */
#include "tests/free/common.h"

#include <limits.h>
#include <string.h>
#include <sys/mman.h>

static long allowance = LONG_MAX; /* Requests for memory that are still granted. */
static long outstanding;          /* Blocks from malloc() and its kin. */
static bool refuses_advice;

static void *counted(void *block)
{
    outstanding += block != NULL;
    return block;
}

/*
 * NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
 */
#define WRAP(type, name, parameters)                                                               \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters;                                                                 \
    type __wrap_##name parameters

WRAP(void *, malloc, (size_t bytes))
{
    return allowance-- > 0 ? counted(__real_malloc(bytes)) : NULL;
}

WRAP(void *, calloc, (size_t count, size_t bytes))
{
    return allowance-- > 0 ? counted(__real_calloc(count, bytes)) : NULL;
}

WRAP(void *, aligned_alloc, (size_t align, size_t bytes))
{
    return allowance-- > 0 ? counted(__real_aligned_alloc(align, bytes)) : NULL;
}

WRAP(void, free, (void *block))
{
    outstanding -= block != NULL;
    __real_free(block);
}

WRAP(void *, mmap, (void *at, size_t bytes, int access, int flags, int file, off_t offset))
{
    return allowance-- > 0 ? __real_mmap(at, bytes, access, flags, file, offset) : MAP_FAILED;
}

WRAP(int, madvise, (void *at, size_t bytes, int advice))
{
    return refuses_advice ? -1 : __real_madvise(at, bytes, advice);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */

/* Makes one of everything with @p allowed requests, and frees it with none. @return If all came. */
static bool make_and_free(pim_machine *machine, long allowed)
{
    static const uint64_t keys[] = {1, 2, 3, 4};
    allowance = allowed;
    void *block = pim_alloc(machine, 0, 100);
    pim_service *service = pim_service_new(machine, 0, echo, 100);
    pim_set *list = pim_list_new(machine), *skiplist = pim_skiplist_new(machine, 1, 4);
    pim_queue *queue = pim_queue_new(machine);
    const bool whole = block && service && list && skiplist && queue &&
                       !pim_set_load(list, keys, 4) && !pim_set_load(skiplist, keys, 4) &&
                       !pim_queue_load(queue, keys, 4);
    const bool refused = allowance < 0;
    allowance = 0;
    const bool freed = !pim_free(machine, block) && !pim_service_free(service) &&
                       !pim_set_free(list) && !pim_set_free(skiplist) && !pim_queue_free(queue);
    allowance = LONG_MAX;
    assert_true(freed && (whole || refused));
    return !refused;
}

#define SMALL_MACHINE "vaults=2 vault.memory_mb=1 skiplist.partitions=2"

static void a_refusal_leaves_the_machine_usable(void **clock)
{
    bool whole = false;
    for (long allowed = 0; !whole; allowed++) {
        pim_machine *machine = open_machine(clock, SMALL_MACHINE);
        whole = make_and_free(machine, allowed);
        assert_true(make_and_free(machine, LONG_MAX));
        assert_vaults_are_empty(machine, 2);
        close_machine(machine);
    }
}

static void a_half_made_structure_leaves_nothing_behind(void **clock)
{
    pim_machine *machine = open_machine(clock, SMALL_MACHINE);
    for (int round = 0; round < 1100; round++) /* From then on no new handle is needed. */
        assert_true(make_and_free(machine, LONG_MAX));
    const long before = outstanding;
    long allowed = 0;
    while (!make_and_free(machine, allowed++))
        assert_int_equal(outstanding, before);
    assert_true(allowed > 8 && outstanding == before);
    close_machine(machine);
}

static void reused_memory_is_zeroed_without_the_kernel(void **clock)
{
    enum { BYTES = 1 << 20 };
    pim_machine *machine = open_machine(clock, "%s", "");
    char *block = memset(pim_alloc(machine, 0, BYTES), 1, BYTES);
    refuses_advice = true;
    assert_int_equal(pim_free(machine, block), 0);
    assert_ptr_equal(pim_alloc(machine, 0, BYTES), block);
    refuses_advice = false;
    assert_true(is_filled_with(block, BYTES, 0));
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(a_refusal_leaves_the_machine_usable, virtual),
        ON(a_half_made_structure_leaves_nothing_behind, virtual),
        ON(reused_memory_is_zeroed_without_the_kernel, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
