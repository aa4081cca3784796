/* Machines side by side, one after another, and one for a long time: PIMRT_SOAK_SECONDS. */
#include <dirent.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "tests/support/everything.h"
#include "tests/support/support.h"

struct usage {
    size_t threads, descriptors, heap_bytes;
    long mapped_kb, resident_kb;
};

static size_t entries_of(const char *path)
{
    DIR *folder = opendir(path);
    size_t count = 0;
    while (folder && readdir(folder))
        count++;
    assert_true(folder && !closedir(folder));
    return count;
}

/* glibc counts the small chunks that a thread keeps for reuse as in use, so keep that cache full.
 */
static void fill_malloc_cache(void)
{
    enum { CHUNKS = 16, LARGEST_BYTES = 1032 };
    for (size_t bytes = 24; bytes <= LARGEST_BYTES; bytes += 16) {
        void *volatile chunks[CHUNKS];
        for (size_t i = 0; i < CHUNKS; i++)
            chunks[i] = malloc(bytes);
        for (size_t i = 0; i < CHUNKS; i++)
            free(chunks[i]);
    }
}

static struct usage usage_now(void)
{
    fill_malloc_cache();
    char text[128] = "", *rest;
    FILE *file = fopen("/proc/self/statm", "r");
    assert_true(file && fgets(text, sizeof text, file) && !fclose(file));
    const long page_kb = sysconf(_SC_PAGESIZE) / 1024, mapped = strtol(text, &rest, 10);
    return (struct usage){entries_of("/proc/self/task"), entries_of("/proc/self/fd"),
                          mallinfo2().uordblks, mapped * page_kb, strtol(rest, NULL, 10) * page_kb};
}

static void *use_a_machine(void *machine)
{
    struct everything *it = everything_new(machine);
    CHECK(it && everything_run(it, 2) == ALL_RIGHT && everything_run(it, 1) == ALL_RIGHT);
    everything_free(it);
    return NULL;
}

static void two_machines_work_at_once(void **clock)
{
    pim_machine *machines[] = {
        open_machine(clock, EVERYTHING_SETTINGS "order.model=rc bulk.model=scope-relaxed"),
        open_machine(clock, EVERYTHING_SETTINGS "sync.scheme=hier")};
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, use_a_machine, machines[0]), 0);
    use_a_machine(machines[1]);
    pthread_join(other, NULL);
    close_machine(machines[0]);
    close_machine(machines[1]);
}

#ifndef __has_feature
#define __has_feature(feature) 0
#endif

/* Sanitizers keep memory and threads of their own, and look for leaks themselves. */
#if !defined(PIM_THREAD_SANITIZER) && !__has_feature(address_sanitizer) &&                         \
    !defined(__SANITIZE_ADDRESS__)
#define MEASURES_USAGE true
#else
#define MEASURES_USAGE false
#endif

static void cycles_leak_nothing(void **clock)
{
    enum { WARM_UP = 5 };
    const unsigned cycles = MEASURES_USAGE ? scaled(50) : 0;
    struct usage before = {0};
    for (unsigned cycle = 0; cycle < WARM_UP + cycles; cycle++) {
        if (cycle == WARM_UP)
            before = usage_now();
        pim_machine *machine = open_machine(clock, EVERYTHING_SETTINGS "stack_report=on trace=%s",
                                            cycle % 9 ? "" : "/dev/null");
        use_a_machine(machine);
        close_machine(machine);
    }
    if (!cycles)
        return;
    const struct usage after = usage_now();
    print_message("after %u cycles: %zu more heap bytes, %ld more KB mapped\n", cycles,
                  after.heap_bytes > before.heap_bytes ? after.heap_bytes - before.heap_bytes : 0,
                  after.mapped_kb - before.mapped_kb);
    assert_true(after.threads <= before.threads + 1); /* One that is joined may still be listed. */
    assert_int_equal(after.descriptors, before.descriptors);
    assert_true(after.heap_bytes < before.heap_bytes + 32768);
    assert_true(after.mapped_kb < before.mapped_kb + 3 * 65536); /* malloc() may open an arena. */
}

static void *hog(void *stop)
{
    while (!*(_Atomic bool *)stop)
        ;
    return NULL;
}

static void a_soak_beside_a_hog_loses_nothing(void **clock)
{
    const char *seconds = getenv("PIMRT_SOAK_SECONDS");
    const time_t start = time(NULL), span = seconds ? strtol(seconds, NULL, 10) : 0;
    pim_machine *machine =
        open_machine(clock, EVERYTHING_SETTINGS
                     "order.model=tso bulk.model=scope "
                     "sync.table_entries=2 skiplist.interval=16 queue.segment_length=3");
    struct everything *it = everything_new(machine);
    _Atomic bool stop = false;
    pthread_t thread;
    long early_kb = 0;
    assert_non_null(it);
    assert_int_equal(pthread_create(&thread, NULL, hog, &stop), 0);
    do {
        if (!CHECK(everything_run(it, span ? 1000 : 10) == ALL_RIGHT))
            break;
        early_kb = early_kb && time(NULL) > start + span / 10 ? early_kb : usage_now().resident_kb;
    } while (time(NULL) < start + span);
    stop = true;
    pthread_join(thread, NULL);
    const long late_kb = usage_now().resident_kb;
    print_message("%.0f messages; %ld KB resident early on, %ld KB at the end\n",
                  stat_of(machine, "net.messages"), early_kb, late_kb);
    assert_true(late_kb < early_kb + early_kb / 10);
    assert_near(stat_of(machine, "sync.entries_in_use") + stat_of(machine, "sync.counters_in_use"),
                0, 0);
    everything_free(it);
    close_machine(machine);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(two_machines_work_at_once),
        ON(cycles_leak_nothing, virtual),
        ON(cycles_leak_nothing, free),
        ON(a_soak_beside_a_hog_loses_nothing, native),
    };
    cmocka_set_test_filter(argc > 1 ? argv[1] : "*");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
