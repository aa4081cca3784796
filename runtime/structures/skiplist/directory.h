/*
 * The CPUs' copy of the sentinels: which vault has each range of keys.
 *
 * Cores read it under RCU and never wait. One writer, the keeper, replaces it whole. A reader that
 * has just seen the old one is merely rejected by a vault, and looks again.
 */
#ifndef PIMRT_RUNTIME_STRUCTURES_SKIPLIST_DIRECTORY_H
#define PIMRT_RUNTIME_STRUCTURES_SKIPLIST_DIRECTORY_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

struct range {
    uint64_t low; /* It reaches up to the next range's. */
    uint32_t shard;
};

struct ranges {
    struct ranges *older; /* Once retired. */
    uint32_t count;
    struct range at[];
};

struct directory {
    struct ranges *_Atomic current;
    _Alignas(128) struct ranges *retired;
    uint32_t retired_count;
    struct ranges *reserved;
    bool has_reclaimer; /* That thread has not been joined. */
    pthread_t reclaimer;
};

/* Room for @p most ranges, with none in it; NULL if the host is out of memory. */
struct ranges *ranges_new(uint32_t most);

/* Adds a range that starts above the others, or at the last one's key in its place. */
void ranges_append(struct ranges *ranges, uint64_t low, uint32_t shard);

/* The index of the range that has @p key. */
uint32_t ranges_find(const struct ranges *ranges, uint64_t key);

/* For any core. It does not switch fibers. */
uint32_t directory_lookup(const struct directory *directory, uint64_t key);

/* The rest are for the writer, or for a machine at rest. */
static inline struct ranges *directory_ranges(const struct directory *directory)
{
    return atomic_load_explicit(&directory->current, memory_order_relaxed);
}

/* Makes sure of the memory for one directory_move(). @return false if the host has none. */
bool directory_reserve(struct directory *directory);

/* Publishes a directory in which @p shard has the keys from @p low to @p high. */
void directory_move(struct directory *directory, uint64_t low, uint64_t high, uint32_t shard);

void directory_free(struct directory *directory);

#endif
