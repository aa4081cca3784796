/*
 * The tags of a private, write-back L1 cache with LRU replacement. It holds only data that no other
 * core writes, so a copy could never differ from memory, and none is kept.
 */
#ifndef PIMRT_EMU_MEMORY_CACHE_H
#define PIMRT_EMU_MEMORY_CACHE_H

#include <stdbool.h>

#include "emu/engine/compiler.h"
#include "emu/engine/statistic.h"

struct cache_config {
    uint32_t kb, ways, cycles;
};

struct cache {
    uint32_t sets, ways;
    uint64_t *lines; /* Each set's, most recent first: an address with these bits in its offset. */
    counter hits, misses;
};

enum { LINE_VALID = 1, LINE_DIRTY = 2 };

#define NO_VICTIM UINT64_MAX

/* @return false when the host is out of memory. Free it with cache_free() either way. */
bool cache_init(struct cache *cache, const struct cache_config *config);
void cache_free(struct cache *cache);

/*
 * Brings in the line at @p address.
 * @return Whether it was there; *victim is a line to write back.
 */
static inline bool cache_access(struct cache *cache, uint64_t address, bool is_write,
                                uint64_t *victim)
{
    const uint64_t number = address / CACHE_LINE;
    uint64_t *set = &cache->lines[number % cache->sets * cache->ways];
    const uint64_t wanted = number * CACHE_LINE | LINE_VALID | LINE_DIRTY;
    uint32_t way = 0;
    while (way + 1 < cache->ways && (set[way] | LINE_DIRTY) != wanted)
        way++;
    const uint64_t found = set[way];
    const bool hit = (found | LINE_DIRTY) == wanted;
    for (; way; way--)
        set[way] = set[way - 1];
    set[0] = is_write ? wanted : hit ? found : wanted ^ LINE_DIRTY;
    *victim = !hit && found & LINE_DIRTY ? found / CACHE_LINE * CACHE_LINE : NO_VICTIM;
    counter_add(hit ? &cache->hits : &cache->misses, 1);
    return hit;
}

#endif
