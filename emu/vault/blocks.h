/*
 * The blocks that handlers take from a vault's memory, and which service each belongs to.
 *
 * Any thread may call these. They take a lock, which the vault core has to itself except while
 * another thread frees one of its services.
 */
#ifndef PIMRT_EMU_VAULT_BLOCKS_H
#define PIMRT_EMU_VAULT_BLOCKS_H

#include <pthread.h>

#include "emu/engine/pool.h"
#include "emu/engine/statistic.h"
#include "emu/memory/heap.h"

enum {
    BLOCK_ALIGN = 16,
    SMALL_SIZES = 16, /* Each multiple of BLOCK_ALIGN, up to this many, is a small size. */
};

/* A service's share of the blocks. Zeroed, it has none. */
struct block_owner {
    struct claim *claims;
};

struct blocks {
    pthread_mutex_t lock;
    struct heap heap;
    size_t span;
    size_t in_use;
    counter most_bytes;
    struct claim **by_page; /* Made with the first block. */
    struct pool claims;
    /* Small blocks that were freed lately. Reusing them is quicker than asking the heap. */
    struct recent_blocks {
        void *first; /* Each starts with a pointer to the next. */
        size_t bytes;
    } recent[SMALL_SIZES];
};

/* For zeroed @p blocks, in one of @p vaults. @return false when the host is out of memory. */
bool blocks_open(struct blocks *blocks, uint64_t capacity, uint32_t vaults);
void blocks_close(struct blocks *blocks);

/* Zeroed memory aligned to BLOCK_ALIGN, or NULL if the vault or the host is full. */
void *blocks_alloc(struct blocks *blocks, struct block_owner *owner, size_t bytes);

/* Frees a block of any owner. @return false, having done nothing, if there is no such block. */
bool blocks_free(struct blocks *blocks, void *block, size_t bytes);

/* Writes why blocks_free() has refused. */
void blocks_explain(struct blocks *blocks, const void *block, size_t bytes, char *text,
                    size_t size);

void blocks_free_all(struct blocks *blocks, struct block_owner *owner);

#endif
