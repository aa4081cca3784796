/* A program's own pthreads as cores, far more of them than there are CPUs. */
#include "tests/support/support.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

enum { THREADS = 24, ROUNDS = 50 };

struct shared {
    pim_machine *machine;
    syncron_var *locks[2], *barrier;
    pim_set *list;
    uint64_t *word;
    uint64_t plain; /* Guarded by locks[0], so ThreadSanitizer sees whether the lock orders it. */
    _Atomic unsigned next;
    _Atomic int deadlocked;
};

static void prepare(struct shared *shared, void **clock)
{
    pim_machine *machine = open_machine(clock, "units=2 unit.cores=8");
    *shared = (struct shared){machine,
                              {syncron_create(machine, 0), syncron_create(machine, 1)},
                              syncron_create(machine, 1),
                              pim_list_new(machine),
                              pim_alloc(machine, 1, sizeof(uint64_t))};
}

static void start(pthread_t *threads, unsigned count, void *(*body)(void *), void *arg)
{
    for (unsigned i = 0; i < count; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, body, arg), 0);
}

static void join(const pthread_t *threads, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        pthread_join(threads[i], NULL);
}

static void increment(unsigned index, void *arg)
{
    struct shared *shared = arg;
    (void)index;
    for (int round = 0; round < ROUNDS; round++) {
        CHECK(!syncron_lock_acquire(shared->locks[0]));
        shared->plain++;
        pim_store(shared->word, pim_load(shared->word) + 1);
        CHECK(!syncron_lock_release(shared->locks[0]));
    }
}

static void *work(void *arg)
{
    struct shared *shared = arg;
    const unsigned index = shared->next++;
    CHECK(!pim_attach(shared->machine, index % 2 ? PIM_HOST : PIM_NDP));
    const double start_ns = pim_now_ns();
    increment(index, shared);
    CHECK(pim_set_add(shared->list, index) == 1);
    CHECK(!syncron_barrier_wait_across_units(shared->barrier, THREADS));
    CHECK(pim_set_contains(shared->list, (index + 1) % THREADS) == 1);
    CHECK(pim_now_ns() > start_ns);
    if (index % 3) /* The others exit while attached. */
        pim_detach();
    return NULL;
}

static void threads_use_every_device(void **clock)
{
    struct shared shared;
    pthread_t threads[THREADS];
    prepare(&shared, clock);
    start(threads, THREADS, work, &shared);
    join(threads, THREADS);
    assert_int_equal(*shared.word, THREADS * ROUNDS);
    assert_int_equal(shared.plain, THREADS * ROUNDS);
    assert_int_equal(pim_set_size(shared.list), THREADS);
    close_machine(shared.machine);
}

static void *come_and_go(void *arg)
{
    struct shared *shared = arg;
    for (int visit = 0; visit < 10; visit++) {
        CHECK(!pim_attach(shared->machine, PIM_HOST));
        increment(0, shared);
        pim_detach();
    }
    return NULL;
}

static void threads_come_and_go_during_runs(void **clock)
{
    struct shared shared;
    pthread_t threads[3];
    prepare(&shared, clock);
    start(threads, 3, come_and_go, &shared);
    for (int run = 0; run < 5; run++)
        run_cores(shared.machine, PIM_NDP, 4, increment, &shared);
    join(threads, 3);
    assert_int_equal(*shared.word, (3 * 10 + 5 * 4) * ROUNDS);
    close_machine(shared.machine);
}

static void *tangle(void *arg)
{
    struct shared *shared = arg;
    const unsigned index = shared->next++;
    CHECK(!pim_attach(shared->machine, PIM_NDP));
    syncron_lock_acquire(shared->locks[index]);
    syncron_barrier_wait_across_units(shared->barrier, 2);
    shared->deadlocked += syncron_lock_acquire(shared->locks[1 - index]) == PIM_EDEADLOCK &&
                          error_says("waits for lock #");
    pim_compute(1);
    pim_detach();
    return NULL;
}

static void deadlocked_threads_get_an_error(void **clock)
{
    struct shared shared;
    pthread_t threads[2];
    prepare(&shared, clock);
    start(threads, 2, tangle, &shared);
    join(threads, 2);
    assert_int_equal(shared.deadlocked, 2);
    assert_int_equal(pim_attach(shared.machine, PIM_NDP), PIM_EDEADLOCK);
    close_machine(shared.machine);
}

static void devices_can_be_made_while_attached(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=vault");
    assert_int_equal(pim_attach(machine, PIM_HOST), 0);
    assert_int_equal(pim_attach(machine, PIM_HOST), PIM_EMISUSE);
    pim_set *list = pim_list_new(machine);
    const double start_ns = pim_now_ns();
    assert_int_equal(pim_set_add(list, 1), 1);
    assert_true(*clock == free_clock || pim_now_ns() - start_ns >= 240);
    assert_int_equal(pim_set_size(list), PIM_EMISUSE);
    close_machine(machine);
    assert_int_equal(pim_core_id(), PIM_EMISUSE);
}

static void the_virtual_clock_refuses(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=vault");
    assert_int_equal(pim_attach(machine, PIM_HOST), PIM_EMISUSE);
    assert_error("needs clock=native");
    close_machine(machine);
}

struct waiter {
    pim_machine *machine;
    syncron_var *semaphore;
    _Atomic bool attached;
};

static void *wait_then_pause(void *arg)
{
    struct waiter *it = arg;
    CHECK(!pim_attach(it->machine, PIM_HOST));
    it->attached = true;
    CHECK(!syncron_sem_wait(it->semaphore, 0));
    for (;;)
        pthread_testcancel();
    return NULL;
}

static void a_thread_is_not_cancelled_within_a_wait(void **clock)
{
    struct waiter it = {open_machine(clock, "native.spin_us=0")};
    pthread_t thread;
    void *result;
    it.semaphore = syncron_create(it.machine, 0);
    assert_int_equal(pim_attach(it.machine, PIM_HOST), 0);
    assert_int_equal(pthread_create(&thread, NULL, wait_then_pause, &it), 0);
    while (!it.attached)
        usleep(100);
    pthread_cancel(thread);
    usleep(20000);
    assert_int_equal(syncron_sem_post(it.semaphore), 0);
    pim_detach();
    assert_true(!pthread_join(thread, &result) && result == PTHREAD_CANCELED);
    close_machine(it.machine);
}

static void a_failed_machine_leaves_plain_accesses(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    uint64_t *word = pim_alloc(machine, 0, sizeof *word), foreign = 0;
    *word = 7;
    assert_int_equal(pim_attach(machine, PIM_HOST), 0);
    pim_load(&foreign);
    assert_int_equal(pim_load(word), 7);
    assert_error("is not an aligned word");
    close_machine(machine);
}

static void expect_next(pim_vault *vault, void *next, const pim_message *message)
{
    (void)vault;
    CHECK(message->word[0] == (*(uint64_t *)next)++);
}

/* Keeps the machine at work, and takes turns at the workers that the main thread leaves vacant. */
static void *hover(void *arg)
{
    struct shared *shared = arg;
    CHECK(!pim_attach(shared->machine, PIM_NDP));
    for (shared->next++; shared->next != UINT16_MAX;) {
        pim_detach();
        CHECK(!pim_attach(shared->machine, PIM_NDP));
        usleep(50);
    }
    pim_detach();
    return NULL;
}

static void time_and_messages_keep_their_order_across_attaching(void **clock)
{
    struct shared shared;
    pthread_t threads[2];
    prepare(&shared, clock);
    pim_service *service = pim_service_new(shared.machine, 0, expect_next, sizeof(uint64_t));
    start(threads, 2, hover, &shared);
    while (shared.next < 2)
        usleep(100);
    double left_ns = 0;
    for (uint64_t round = 0; round < scaled(ROUNDS); round++) {
        CHECK(!pim_attach(shared.machine, PIM_HOST) && pim_now_ns() >= left_ns);
        for (uint64_t hits = round % 2 * 20000; hits; hits--) /* They outrun the real clock. */
            pim_read_cached(shared.word, sizeof *shared.word);
        CHECK(!pim_service_post(service, &(pim_message){.word = {round}}));
        left_ns = pim_now_ns();
        pim_detach();
    }
    shared.next = UINT16_MAX;
    join(threads, 2);
    assert_int_equal(*(uint64_t *)pim_service_state(service), scaled(ROUNDS));
    close_machine(shared.machine);
}

static pim_core *_Atomic sleeper;

static void *park_until_told(void *arg)
{
    struct shared *shared = arg;
    CHECK(!pim_attach(shared->machine, PIM_HOST));
    sleeper = pim_self();
    while (shared->next < 1)
        usleep(100);
    while (shared->next < 2)
        CHECK(!pim_park());
    pim_detach();
    return NULL;
}

static void a_wake_up_gets_past_a_flood_of_earlier_ones(void **clock)
{
    struct shared shared;
    pthread_t thread;
    prepare(&shared, clock);
    sleeper = NULL;
    assert_int_equal(pim_attach(shared.machine, PIM_HOST), 0);
    start(&thread, 1, park_until_told, &shared);
    while (!sleeper)
        usleep(100);
    for (int i = 0; i < 400; i++) /* More than a ring holds. */
        pim_unpark(sleeper);
    shared.next = 1;
    usleep(50000);
    shared.next = 2;
    pim_unpark(sleeper);
    join(&thread, 1);
    close_machine(shared.machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_NATIVE_CLOCKS(a_thread_is_not_cancelled_within_a_wait),
        ON_NATIVE_CLOCKS(a_failed_machine_leaves_plain_accesses),
        ON_NATIVE_CLOCKS(threads_use_every_device),
        ON_NATIVE_CLOCKS(threads_come_and_go_during_runs),
        ON_NATIVE_CLOCKS(deadlocked_threads_get_an_error),
        ON_NATIVE_CLOCKS(devices_can_be_made_while_attached),
        ON_NATIVE_CLOCKS(time_and_messages_keep_their_order_across_attaching),
        ON_NATIVE_CLOCKS(a_wake_up_gets_past_a_flood_of_earlier_ones),
        ON(the_virtual_clock_refuses, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
