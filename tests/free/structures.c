/* pim_set_free() and pim_queue_free(). */
#include "tests/free/common.h"

enum { VAULTS = 4, CORES = 3 };

/* Structures that hand their work from vault to vault as often as they can. */
#define RESTLESS                                                                                   \
    "vaults=4 vault.memory_mb=1 skiplist.partitions=4 skiplist.interval=8 "                        \
    "skiplist.migration_window=4 queue.segment_length=2 "

enum kind { LIST, SKIP_LIST, QUEUE, KINDS };

struct either {
    pim_set *set;
    pim_queue *queue;
};

static struct either make(pim_machine *machine, enum kind kind)
{
    if (kind == QUEUE)
        return (struct either){.queue = pim_queue_new(machine)};
    return (struct either){kind == LIST ? pim_list_new(machine)
                                        : pim_skiplist_new(machine, 0, 1000000)};
}

static int put(struct either it, uint64_t value)
{
    return it.queue ? pim_queue_push(it.queue, value) : pim_set_add(it.set, value);
}

static int discard(struct either it)
{
    return it.queue ? pim_queue_free(it.queue) : pim_set_free(it.set);
}

static int discard_in_visit(uint64_t value, void *it)
{
    (void)value;
    return discard(*(struct either *)it);
}

static void misuse_at_rest_is_named(void **clock)
{
    pim_machine *machine = open_machine(clock, RESTLESS);
    uint64_t values[] = {1, 2, 3, 900000};
    struct either set = make(machine, SKIP_LIST), queue = make(machine, QUEUE);
    assert_true(!pim_set_load(set.set, values, 4) && !pim_queue_load(queue.queue, values, 4));
    assert_true(!pim_set_free(NULL) && !pim_queue_free(NULL));
    assert_true(REFUSED(pim_set_free((void *)values), "is not a set"));
    assert_true(REFUSED(pim_queue_free((void *)set.set), "is a set, not a queue"));
    assert_true(REFUSED(pim_set_each(set.set, discard_in_visit, &set), "the set is in use"));
    assert_true(REFUSED(pim_queue_each(queue.queue, discard_in_visit, &queue), "is in use"));
    assert_true(pim_set_size(set.set) == 4 && pim_queue_size(queue.queue) == 4);

    assert_true(!discard(set) && !discard(queue));
    assert_true(make(machine, LIST).set && make(machine, QUEUE).queue);
    assert_true(REFUSED(discard(set), "pim_set_free: the set is already freed"));
    assert_true(REFUSED(discard(queue), "pim_queue_free: the queue is already freed"));
    assert_true(REFUSED(pim_set_size(set.set), "pim_set_size: the set is already freed"));
    assert_true(REFUSED(pim_set_load(set.set, values, 4), "pim_set_load: the set is already"));
    assert_true(REFUSED(pim_queue_size(queue.queue), "pim_queue_size: the queue is already"));
    assert_true(REFUSED(pim_queue_load(queue.queue, values, 4), "pim_queue_load: the queue is"));
    assert_vaults_are_empty(machine, VAULTS);
    close_machine(machine);
}

/* The last call leaves migrations, fetches and ends in flight, at a different stage each time. */
static void fill_and_discard(unsigned index, void *machine)
{
    uint64_t random = index;
    for (unsigned round = 0; round < scaled(12); round++) {
        const struct either it = make(machine, (enum kind)(round % KINDS));
        for (uint64_t count = pim_random_below(&random, 100); count; count--)
            CHECK(put(it, count) >= 0);
        CHECK(!discard(it));
        CHECK(REFUSED(put(it, 0), "is already freed"));
    }
}

static void its_own_messages_never_keep_a_structure(void **clock)
{
    for (unsigned overlap = 1; overlap <= 4; overlap += 3) {
        pim_machine *machine = open_machine(clock, RESTLESS "skiplist.overlap=%u", overlap);
        run_cores(machine, PIM_HOST, CORES, fill_and_discard, machine);
        assert_true(stat_of(machine, "skiplist.migrations") > 0);
        assert_true(stat_of(machine, "queue.segments") > 0);
        assert_vaults_are_empty(machine, VAULTS);
        close_machine(machine);
    }
}

static void nor_on_an_attached_thread(void **clock)
{
    pim_machine *machine = open_machine(clock, RESTLESS);
    assert_int_equal(pim_attach(machine, PIM_HOST), 0);
    fill_and_discard(0, machine);
    pim_detach();
    assert_vaults_are_empty(machine, VAULTS);
    close_machine(machine);
}

struct scene {
    struct either it;
    uint64_t seed;
    _Atomic unsigned calls;
};

static void put_or_discard(unsigned index, void *arg)
{
    struct scene *scene = arg;
    if (index == 0) {
        scene->calls++;
        CHECK(put(scene->it, 7) >= 0);
        return;
    }
    await_step(&scene->calls, 1);
    CHECK(REFUSED(discard(scene->it), "in use: host core 0 is in a call on it"));
}

static void a_call_keeps_a_structure_and_its_counts_outlast_it(void **clock)
{
    pim_machine *machine = open_machine(clock, RESTLESS);
    for (enum kind kind = LIST; kind < KINDS; kind++) {
        struct scene scene = {make(machine, kind)};
        run_cores(machine, PIM_HOST, 2, put_or_discard, &scene);
        assert_int_equal(
            kind == QUEUE ? pim_queue_size(scene.it.queue) : pim_set_size(scene.it.set), 1);
        assert_int_equal(discard(scene.it), 0);
    }
    assert_near(stat_of(machine, "skiplist.requests"), 1, 0);
    assert_near(stat_of(machine, "queue.segments"), 1, 0);
    close_machine(machine);
}

static void *discard_when_unused(void *arg)
{
    const struct scene *scene = arg;
    await_step(&scene->calls, 1);
    while (discard(scene->it) && CHECK(error_says("in use")))
        let_others_run();
    return NULL;
}

static void put_until_freed(unsigned index, void *arg)
{
    struct scene *scene = arg;
    if (index == CORES) {
        discard_when_unused(scene);
        return;
    }
    uint64_t random = pim_random_stream(scene->seed, index);
    for (uint64_t i = 0; i < 30; i++) {
        const int result = put(scene->it, i * CORES + index);
        if (result < 0) {
            CHECK(REFUSED(result, "is already freed"));
            return;
        }
        CHECK(result == !scene->it.queue);
        scene->calls++;
        pim_delay_ns(pim_random_below(&random, 1000));
    }
}

static void a_racing_call_is_whole_or_refused(void **clock)
{
    pim_machine *machine = open_machine(clock, RESTLESS);
    for (unsigned round = 0; round < scaled(18); round++) {
        struct scene scene = {make(machine, (enum kind)(round % KINDS)), round};
        const bool from_thread = round % 2;
        pthread_t thread;
        assert_true(!from_thread || !pthread_create(&thread, NULL, discard_when_unused, &scene));
        run_cores(machine, PIM_HOST, CORES + !from_thread, put_until_freed, &scene);
        assert_true(!from_thread || !pthread_join(thread, NULL));
    }
    assert_vaults_are_empty(machine, VAULTS);
    close_machine(machine);
}

static void put_or_fail(unsigned index, void *arg)
{
    struct scene *scene = arg;
    if (index == 0) {
        await_step(&scene->calls, 20);
        pim_load(&scene->seed); /* It is not from pim_alloc(). */
    }
    while (put(scene->it, scene->calls++) >= 0)
        ;
}

static void a_failed_machine_lets_everything_be_freed(void **clock)
{
    for (enum kind kind = LIST; kind < KINDS; kind++) {
        pim_machine *machine = open_machine(clock, RESTLESS);
        struct scene scene = {make(machine, kind)};
        assert_int_equal(pim_spawn(machine, PIM_HOST, CORES, put_or_fail, &scene), 0);
        assert_int_equal(pim_run(machine), PIM_EMISUSE);
        assert_int_equal(discard(scene.it), 0);
        assert_true(REFUSED(discard(scene.it), "already freed"));
        close_machine(machine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(misuse_at_rest_is_named, virtual),
        ON_ALL_CLOCKS(its_own_messages_never_keep_a_structure),
        ON_NATIVE_CLOCKS(nor_on_an_attached_thread),
        ON(a_call_keeps_a_structure_and_its_counts_outlast_it, virtual),
        ON_ALL_CLOCKS(a_racing_call_is_whole_or_refused),
        ON_ALL_CLOCKS(a_failed_machine_lets_everything_be_freed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
