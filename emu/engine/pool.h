/* Objects of one size, recycled so that nothing is allocated per message. For one thread. */
#ifndef PIMRT_EMU_ENGINE_POOL_H
#define PIMRT_EMU_ENGINE_POOL_H

#include <stdbool.h>
#include <stddef.h>

#include "emu/engine/compiler.h"

struct pool_link {
    struct pool_link *next;
} __attribute__((may_alias));

/* Set object_bytes and zero the rest. */
struct pool {
    struct pool_link *free;
    struct pool_link *blocks;
    size_t object_bytes;
    size_t objects; /* How many the blocks hold. */
};

bool pool_grow(struct pool *pool);

/* Frees every object, taken or not. The pool can be used again. */
void pool_clear(struct pool *pool);

/* An object with any contents, or NULL when the host is out of memory. */
static inline void *pool_take(struct pool *pool)
{
    if (UNLIKELY(!pool->free) && !pool_grow(pool))
        return NULL;
    struct pool_link *object = pool->free;
    pool->free = object->next;
    return object;
}

static inline void pool_give(struct pool *pool, void *object)
{
    struct pool_link *link = object;
    link->next = pool->free;
    pool->free = link;
}

#endif
