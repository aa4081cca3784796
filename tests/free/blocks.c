/* pim_free(). */
#include "tests/free/common.h"

#include <string.h>

enum { CORES = 6, SLOTS = 16, UNIT_BYTES = 1 << 20 };

static void blocks_follow_each_other_and_holes_fill_lowest_first(void **clock)
{
    pim_machine *machine = open_machine(clock, "unit.memory_mb=1");
    char *first = pim_alloc(machine, 1, 0), *second = pim_alloc(machine, 1, 65);
    char *third = pim_alloc(machine, 1, 64);
    assert_true(second == first + 64 && third == second + 128);
    assert_non_null(pim_alloc(machine, 1, UNIT_BYTES - 256));
    assert_null(pim_alloc(machine, 1, 1));
    memset(second, 1, 65);
    assert_true(!pim_free(machine, first) && !pim_free(machine, third));
    assert_null(pim_alloc(machine, 1, 128));
    assert_int_equal(pim_free(machine, second), 0);
    assert_ptr_equal(pim_alloc(machine, 1, 192), first);
    assert_true(is_filled_with(first, 192, 0));
    assert_ptr_equal(syncron_create(machine, 1), third);
    close_machine(machine);
}

static void a_wrong_pointer_is_named(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", ""), *other = open_machine(clock, "%s", "");
    uint64_t local = 0;
    assert_int_equal(pim_free(NULL, &local), PIM_EINVAL);
    assert_int_equal(pim_free(machine, NULL), 0);
    assert_true(REFUSED(pim_free(machine, &local), "is not a block from pim_alloc()"));
    char *block = pim_alloc(machine, 0, 10000);
    syncron_var *var = syncron_create(machine, 0);
    char *last = pim_alloc(machine, 0, 8);
    assert_true(REFUSED(pim_free(machine, &local), "is not a block"));
    assert_true(REFUSED(pim_free(machine, var), "is not a block"));
    assert_true(REFUSED(pim_free(machine, last + 4096), "is not a block"));
    assert_true(REFUSED(pim_free(machine, pim_alloc(other, 0, 8)), "of this machine"));
    assert_true(REFUSED(pim_free(machine, block + 1), "is 1 bytes inside a block"));
    assert_true(REFUSED(pim_free(machine, block + 64), "is 64 bytes inside a block"));
    assert_true(REFUSED(pim_free(machine, block + 9999), "is 9999 bytes inside a block"));
    assert_true(!pim_free(machine, block) && !pim_free(machine, last));
    assert_true(REFUSED(pim_free(machine, block), "is already freed"));
    assert_true(REFUSED(pim_free(machine, last), "is already freed"));
    close_machine(other);
    close_machine(machine);
}

struct scene {
    pim_machine *machine;
    uint64_t *block;
    _Atomic unsigned step;
};

static void load_after_free(unsigned index, void *arg)
{
    const struct scene *scene = arg;
    CHECK(!pim_free(scene->machine, scene->block));
    pim_load(&scene->block[index + 9]);
}

static void an_access_to_a_freed_block_ends_the_run(void **clock)
{
    for (int is_last = 0; is_last < 2; is_last++) {
        struct scene scene = {open_machine(clock, "%s", "")};
        scene.block = pim_alloc(scene.machine, 0, 256);
        assert_true(is_last || pim_alloc(scene.machine, 0, 8));
        assert_int_equal(pim_spawn(scene.machine, PIM_NDP, 1, load_after_free, &scene), 0);
        assert_int_equal(pim_run(scene.machine), PIM_EMISUSE);
        assert_error("pim_load on NDP core 0");
        close_machine(scene.machine);
    }
}

static void store_and_free(unsigned index, void *machine)
{
    for (unsigned round = 0; round < scaled(20); round++) {
        uint64_t *block = pim_alloc(machine, index % 2, 256);
        pim_delay_ns(1000); /* A store from before the free would land now. */
        CHECK(is_filled_with(block, 256, 0));
        for (size_t i = 0; i < 32; i += 4)
            pim_store(&block[i], UINT64_MAX);
        CHECK(!pim_free(machine, block));
    }
}

static void a_core_waits_for_its_own_stores(void **clock)
{
    static const char *const models[] = {"sc", "tso", "pso", "pc", "wo", "rc", "none"};
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        pim_machine *machine = open_machine(clock, "order.model=%s", models[i]);
        run_cores(machine, PIM_NDP, 3, store_and_free, machine);
        close_machine(machine);
    }
}

static void store_or_free(unsigned index, void *arg)
{
    struct scene *scene = arg;
    if (index == 0) {
        scene->step = 1;
        pim_store(&scene->block[31], 7);
        return;
    }
    await_step(&scene->step, 1);
    CHECK(REFUSED(pim_free(scene->machine, scene->block), "in use: host core 0 has an access"));
    CHECK(!pim_free(scene->machine, pim_alloc(scene->machine, 0, 8)));
    while (pim_free(scene->machine, scene->block))
        CHECK(error_says("in use"));
    CHECK(pim_now_ns() >= 90);
}

static void another_cores_access_keeps_a_block(void **clock)
{
    static const char *const models[] = {"sc", "tso", "rc"};
    for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
        struct scene scene = {open_machine(clock, "order.model=%s", models[i])};
        scene.block = pim_alloc(scene.machine, 0, 256);
        run_cores(scene.machine, PIM_HOST, 2, store_or_free, &scene);
        close_machine(scene.machine);
    }
}

static void an_attached_threads_load_keeps_a_block(void **clock)
{
    pim_machine *machine = open_machine(clock, "order.model=rc");
    uint64_t *block = pim_alloc(machine, 0, 8);
    *block = 5;
    assert_int_equal(pim_attach(machine, PIM_HOST), 0);
    const int ticket = pim_load_start(block);
    CHECK(REFUSED(pim_free(machine, block), "in use"));
    CHECK(pim_load_finish(ticket) == 5 && !pim_free(machine, block));
    pim_detach();
    close_machine(machine);
}

/* Each caller marks its blocks, so any two that overlap show. */
static void churn(pim_machine *machine, unsigned caller, bool is_core)
{
    uint64_t *blocks[SLOTS] = {0};
    size_t sizes[SLOTS] = {0};
    uint64_t random = caller;
    const unsigned char mark = (unsigned char)(caller + 1);
    for (unsigned steps = scaled(300), step = 0; step < steps + SLOTS; step++) {
        const uint32_t i = step < steps ? pim_random_below(&random, SLOTS) : step - steps;
        if (blocks[i]) {
            CHECK(is_filled_with(blocks[i], sizes[i], mark));
            if (is_core)
                pim_store(blocks[i], pim_load(blocks[i]) + 1);
            CHECK(!pim_free(machine, blocks[i]));
            blocks[i] = NULL;
        } else if (step < steps) {
            sizes[i] = sizeof(uint64_t) + random_size(&random, 13);
            if (!CHECK(blocks[i] = pim_alloc(machine, i % 2, sizes[i])))
                return;
            CHECK(is_filled_with(blocks[i], sizes[i], 0));
            memset(blocks[i], mark, sizes[i]);
        }
    }
}

static void churn_on_core(unsigned index, void *machine)
{
    churn(machine, index, true);
}

static void *churn_on_thread(void *machine)
{
    churn(machine, CORES, false);
    return NULL;
}

static void cores_and_threads_share_the_units(void **clock)
{
    pim_machine *machine = open_machine(clock, "order.model=pso units=2 unit.memory_mb=1");
    pthread_t thread;
    assert_true(pim_alloc(machine, 0, 64) && pim_alloc(machine, 1, 64));
    assert_int_equal(pthread_create(&thread, NULL, churn_on_thread, machine), 0);
    run_cores(machine, PIM_NDP, CORES, churn_on_core, machine);
    assert_int_equal(pthread_join(thread, NULL), 0);
    for (unsigned unit = 0; unit < 2; unit++)
        assert_non_null(pim_alloc(machine, unit, UNIT_BYTES - 64));
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(blocks_follow_each_other_and_holes_fill_lowest_first, virtual),
        ON(a_wrong_pointer_is_named, virtual),
        ON_ALL_CLOCKS(an_access_to_a_freed_block_ends_the_run),
        ON_ALL_CLOCKS(a_core_waits_for_its_own_stores),
        ON(another_cores_access_keeps_a_block, virtual),
        ON(another_cores_access_keeps_a_block, jittered),
        ON_NATIVE_CLOCKS(an_attached_threads_load_keeps_a_block),
        ON_ALL_CLOCKS(cores_and_threads_share_the_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
