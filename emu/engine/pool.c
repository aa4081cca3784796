#include "emu/engine/pool.h"

#include <stdlib.h>

enum { FIRST_BLOCK = 8, LARGEST_BLOCK = 4096, BLOCK_HEADER = _Alignof(max_align_t) };

bool pool_grow(struct pool *pool)
{
    size_t count = pool->objects + FIRST_BLOCK;
    if (count > LARGEST_BLOCK)
        count = LARGEST_BLOCK;
    struct pool_link *block = malloc(BLOCK_HEADER + count * pool->object_bytes);
    if (!block)
        return false;
    block->next = pool->blocks;
    pool->blocks = block;
    pool->objects += count;
    while (count--)
        pool_give(pool, (char *)block + BLOCK_HEADER + count * pool->object_bytes);
    return true;
}

void pool_clear(struct pool *pool)
{
    while (pool->blocks) {
        struct pool_link *block = pool->blocks;
        pool->blocks = block->next;
        free(block);
    }
    *pool = (struct pool){.object_bytes = pool->object_bytes};
}
