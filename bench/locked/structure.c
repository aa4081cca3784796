#include "bench/locked/structure.h"

void *arena_node(struct arena *arena, uint32_t unit, size_t bytes, bool locked)
{
    struct guard *node = pim_alloc(arena->machine, unit, bytes);
    if (node && (!locked || (node->lock = syncron_create(arena->machine, unit))))
        return node;
    atomic_store(&arena->exhausted, true);
    return NULL;
}

uint32_t unit_by_range(const struct arena *arena, uint64_t key)
{
    return key <= arena->key_range ? (uint32_t)(key * arena->units / (arena->key_range + 1))
                                   : arena->units - 1;
}
