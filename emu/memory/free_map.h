/*
 * Which granules of a heap are free: a bit for each, under a binary tree that finds the lowest run
 * of a given length. Free neighbours are one run, so nothing has to merge them, and no call
 * allocates. For one thread at a time, but for free_map_any().
 */
#ifndef PIMRT_EMU_MEMORY_FREE_MAP_H
#define PIMRT_EMU_MEMORY_FREE_MAP_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Lengths of free runs in a part of the map: at its start, at its end, and anywhere. */
struct free_runs {
    uint32_t leading, trailing, longest;
};

struct free_map {
    _Atomic uint64_t *words;
    /* Node 1 is the root, node n has the children 2n and 2n + 1, and each word has a leaf. */
    struct free_runs *tree;
    size_t word_count; /* A power of two. */
};

/* The zeroed memory that a map of @p granules needs. Fewer than 2^32 may be free at once. */
size_t free_map_bytes(size_t granules);

/* Makes a map in which nothing is free. */
void free_map_init(struct free_map *map, void *memory, size_t granules);

void free_map_mark(struct free_map *map, size_t first, size_t count, bool is_free);

static inline size_t free_map_longest(const struct free_map *map)
{
    return map->tree[1].longest;
}

/* Where the lowest run of @p count starts. There must be one. */
size_t free_map_find(const struct free_map *map, size_t count);

/* How many granules in a row are free just before @p granule, and from it on. */
size_t free_map_run_before(const struct free_map *map, size_t granule);
size_t free_map_run_from(const struct free_map *map, size_t granule);

/* Whether any granule from @p first to @p last is free. Any thread may ask. */
bool free_map_any(const struct free_map *map, size_t first, size_t last);

#endif
