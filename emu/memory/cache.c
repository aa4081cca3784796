#include "emu/memory/cache.h"

#include <stdlib.h>

bool cache_init(struct cache *cache, const struct cache_config *config)
{
    const uint32_t lines = config->kb * (1024 / CACHE_LINE);
    cache->ways = config->ways;
    cache->sets = lines / config->ways;
    cache->lines = calloc(lines, sizeof *cache->lines);
    return cache->lines != NULL;
}

void cache_free(struct cache *cache)
{
    free(cache->lines);
}
