#include "runtime/structures/skiplist/directory.h"

#include <pimrt/sanitizer.h>
#include <stdlib.h>
#include <urcu/urcu-bp.h>

#include "emu/engine/host/thread.h"

/* Old directories are freed this many at a time, so most programs never start a thread for it. */
enum { RETIRE_BATCH = 64 };

static char grace_period; /* Its address names, for ThreadSanitizer, the order that RCU gives. */

struct ranges *ranges_new(uint32_t most)
{
    return calloc(1, sizeof(struct ranges) + most * sizeof(struct range));
}

void ranges_append(struct ranges *ranges, uint64_t low, uint32_t shard)
{
    if (ranges->count && ranges->at[ranges->count - 1].low == low)
        ranges->count--;
    if (!ranges->count || ranges->at[ranges->count - 1].shard != shard)
        ranges->at[ranges->count++] = (struct range){low, shard};
}

uint32_t ranges_find(const struct ranges *ranges, uint64_t key)
{
    uint32_t first = 0;
    for (uint32_t count = ranges->count; count > 1; count -= count / 2)
        first += ranges->at[first + count / 2].low <= key ? count / 2 : 0;
    return first;
}

uint32_t directory_lookup(const struct directory *directory, uint64_t key)
{
    urcu_bp_read_lock();
    /* Orders the pointer before the ranges; pairs with the release in directory_move(). */
    const struct ranges *ranges = atomic_load_explicit(&directory->current, memory_order_acquire);
    const uint32_t shard = ranges->at[ranges_find(ranges, key)].shard;
    pim_happens_before(&grace_period);
    urcu_bp_read_unlock();
    return shard;
}

static void free_chain(struct ranges *ranges)
{
    while (ranges) {
        struct ranges *older = ranges->older;
        free(ranges);
        ranges = older;
    }
}

static void *free_after_grace(void *ranges)
{
    urcu_bp_synchronize_rcu();
    pim_happens_after(&grace_period);
    free_chain(ranges);
    return NULL;
}

/*
 * A worker must not wait for a grace period, and call_rcu() aborts if its thread cannot start.
 * While no thread is to be had, the old directories stay.
 */
static void reclaim(struct directory *directory)
{
    if (directory->has_reclaimer && pthread_tryjoin_np(directory->reclaimer, NULL))
        return;
    directory->has_reclaimer =
        !thread_start(&directory->reclaimer, free_after_grace, directory->retired);
    if (directory->has_reclaimer)
        directory->retired = NULL;
}

bool directory_reserve(struct directory *directory)
{
    if (!directory->reserved)
        directory->reserved = ranges_new(directory_ranges(directory)->count + 2);
    return directory->reserved != NULL;
}

void directory_move(struct directory *directory, uint64_t low, uint64_t high, uint32_t shard)
{
    struct ranges *room = directory->reserved;
    directory->reserved = NULL;
    struct ranges *old = directory_ranges(directory);
    for (uint32_t i = 0; i < old->count && old->at[i].low < low; i++)
        ranges_append(room, old->at[i].low, old->at[i].shard);
    ranges_append(room, low, shard);
    for (uint32_t i = ranges_find(old, high + 1); high < UINT64_MAX && i < old->count; i++)
        ranges_append(room, old->at[i].low > high ? old->at[i].low : high + 1, old->at[i].shard);
    atomic_store_explicit(&directory->current, room, memory_order_release);

    old->older = directory->retired;
    directory->retired = old;
    if (++directory->retired_count % RETIRE_BATCH == 0)
        reclaim(directory);
}

void directory_free(struct directory *directory)
{
    if (directory->has_reclaimer) {
        const int cancellation = cancellation_suspend();
        pthread_join(directory->reclaimer, NULL);
        cancellation_resume(cancellation);
    }
    free_chain(directory->retired);
    free(directory->reserved);
    free(directory_ranges(directory));
}
