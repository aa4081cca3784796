/* No allocation per message. The linker's --wrap sends the library's allocations through here. */
#include "tests/support/support.h"

#include <stdatomic.h>

static _Atomic unsigned long allocations;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names. */
#define COUNTED(name, parameters, arguments)                                                       \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters;                                                                \
    void *__wrap_##name parameters                                                                 \
    {                                                                                              \
        allocations++;                                                                             \
        return __real_##name arguments;                                                            \
    }

COUNTED(malloc, (size_t bytes), (bytes))
COUNTED(calloc, (size_t count, size_t bytes), (count, bytes))
COUNTED(realloc, (void *block, size_t bytes), (block, bytes))
COUNTED(aligned_alloc, (size_t align, size_t bytes), (align, bytes))
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

struct devices {
    syncron_var *lock;
    uint64_t *word;
    pim_set *list;
};

static void use_every_device(unsigned index, void *arg)
{
    const struct devices *devices = arg;
    for (int i = 0; i < 500; i++) {
        syncron_lock_acquire(devices->lock);
        pim_store(devices->word, index);
        syncron_lock_release(devices->lock);
        CHECK(pim_set_add(devices->list, index) == 1 && pim_set_remove(devices->list, index) == 1);
    }
}

static void messages_allocate_nothing(void **clock)
{
    allocations = 0;
    pim_machine *machine = open_machine(clock, "units=2 unit.cores=10");
    struct devices devices = {syncron_create(machine, 0), pim_alloc(machine, 1, 8),
                              pim_list_new(machine)};
    run_cores(machine, PIM_NDP, 20, use_every_device, &devices);
    assert_true(stat_of(machine, "net.messages") > 80000);
    assert_in_range(allocations, 20, 200);
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {ON_ALL_CLOCKS(messages_allocate_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
