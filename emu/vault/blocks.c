#include "emu/vault/blocks.h"

#include <stdio.h>
#include <string.h>

#include "emu/memory/sparse.h"

enum {
    LARGEST_SMALL = SMALL_SIZES * BLOCK_ALIGN,
    MOST_RECENT_BYTES = 64 << 10, /* Of each small size. */
    PAGE_BYTES = 64 * BLOCK_ALIGN /* A page has one bit of a word for each possible block. */
};

/* The blocks of one owner that start in one page. It exists while there are any. */
struct claim {
    const struct block_owner *owner;
    uint64_t starts;
    size_t page;
    struct claim *next_in_page;
    struct claim *next, **link; /* In the owner's list; link is what points here. */
};

static size_t page_table_bytes(const struct blocks *blocks)
{
    return blocks->heap.capacity / PAGE_BYTES * sizeof(struct claim *);
}

bool blocks_open(struct blocks *blocks, uint64_t capacity, uint32_t vaults)
{
    pthread_mutex_init(&blocks->lock, NULL);
    blocks->claims.object_bytes = sizeof(struct claim);
    blocks->span = heap_span(capacity, vaults);
    blocks->heap.capacity = capacity < blocks->span ? (size_t)capacity : blocks->span;
    blocks->heap.base = heap_reserve(blocks->span);
    return blocks->heap.base != NULL;
}

void blocks_close(struct blocks *blocks)
{
    pool_clear(&blocks->claims);
    sparse_unmap(blocks->by_page, page_table_bytes(blocks));
    heap_close(&blocks->heap);
    heap_unreserve(blocks->heap.base, blocks->span);
    pthread_mutex_destroy(&blocks->lock);
}

static COLD bool make_tables(struct blocks *blocks)
{
    return heap_allow_frees(&blocks->heap, BLOCK_ALIGN) &&
           (blocks->by_page = sparse_map(page_table_bytes(blocks)));
}

/* What a block of @p bytes takes up. Above the small sizes, there are four for each doubling. */
static size_t room_for(size_t bytes)
{
    const size_t last = bytes - 1;
    const size_t step =
        last < LARGEST_SMALL ? BLOCK_ALIGN : (size_t)1 << (63 - __builtin_clzll(last) - 2);
    return (last | (step - 1)) + 1;
}

static struct recent_blocks *recent_of(struct blocks *blocks, size_t room)
{
    const size_t size = (room - 1) / BLOCK_ALIGN;
    return size < SMALL_SIZES ? &blocks->recent[size] : NULL;
}

static void *pop_recent(struct recent_blocks *recent, size_t room)
{
    void *block = recent->first;
    memcpy(&recent->first, block, sizeof recent->first);
    recent->bytes -= room;
    return block;
}

/* Lets the recent blocks merge with their neighbours. */
static void give_recent_to_heap(struct blocks *blocks)
{
    for (size_t room = BLOCK_ALIGN; room <= LARGEST_SMALL; room += BLOCK_ALIGN)
        for (struct recent_blocks *recent = recent_of(blocks, room); recent->first;)
            heap_give(&blocks->heap, pop_recent(recent, room), room);
}

static void *take_room(struct blocks *blocks, size_t room)
{
    struct recent_blocks *recent = recent_of(blocks, room);
    if (recent && recent->first)
        return memset(pop_recent(recent, room), 0, room);
    void *block = heap_take(&blocks->heap, room, BLOCK_ALIGN);
    if (block)
        return block;
    give_recent_to_heap(blocks);
    return heap_take(&blocks->heap, room, BLOCK_ALIGN);
}

static void give_room(struct blocks *blocks, void *block, size_t room)
{
    struct recent_blocks *recent = recent_of(blocks, room);
    if (!recent || recent->bytes >= MOST_RECENT_BYTES) {
        heap_give(&blocks->heap, block, room);
        return;
    }
    memcpy(block, &recent->first, sizeof recent->first);
    recent->first = block;
    recent->bytes += room;
}

static size_t page_of(const struct blocks *blocks, const void *block)
{
    return (size_t)((const char *)block - blocks->heap.base) / PAGE_BYTES;
}

static uint64_t bit_of(const void *block)
{
    return UINT64_C(1) << (uintptr_t)block % PAGE_BYTES / BLOCK_ALIGN;
}

/* @return false when the host is out of memory. */
static bool claim_block(struct blocks *blocks, struct block_owner *owner, const void *block)
{
    const size_t page = page_of(blocks, block);
    struct claim *claim = blocks->by_page[page];
    while (claim && claim->owner != owner)
        claim = claim->next_in_page;
    if (!claim) {
        if (!(claim = pool_take(&blocks->claims)))
            return false;
        *claim =
            (struct claim){owner, 0, page, blocks->by_page[page], owner->claims, &owner->claims};
        if (claim->next)
            claim->next->link = &claim->next;
        blocks->by_page[page] = owner->claims = claim;
    }
    claim->starts |= bit_of(block);
    return true;
}

static void drop_claim(struct blocks *blocks, struct claim *claim)
{
    struct claim **in_page = &blocks->by_page[claim->page];
    while (*in_page != claim)
        in_page = &(*in_page)->next_in_page;
    *in_page = claim->next_in_page;
    *claim->link = claim->next;
    if (claim->next)
        claim->next->link = claim->link;
    pool_give(&blocks->claims, claim);
}

static void unclaim_block(struct blocks *blocks, const void *block)
{
    struct claim *claim = blocks->by_page[page_of(blocks, block)];
    while (!(claim->starts & bit_of(block)))
        claim = claim->next_in_page;
    claim->starts &= ~bit_of(block);
    if (!claim->starts)
        drop_claim(blocks, claim);
}

static void *allocate(struct blocks *blocks, struct block_owner *owner, size_t bytes)
{
    if (bytes > blocks->heap.capacity || (UNLIKELY(!blocks->by_page) && !make_tables(blocks)))
        return NULL;
    const size_t room = room_for(bytes);
    void *block = take_room(blocks, room);
    if (!block)
        return NULL;
    if (!claim_block(blocks, owner, block)) {
        give_room(blocks, block, room);
        return NULL;
    }
    heap_record(&blocks->heap, block, bytes);
    blocks->in_use += room;
    counter_raise(&blocks->most_bytes, blocks->in_use);
    return block;
}

void *blocks_alloc(struct blocks *blocks, struct block_owner *owner, size_t bytes)
{
    pthread_mutex_lock(&blocks->lock);
    void *block = allocate(blocks, owner, bytes ? bytes : 1);
    pthread_mutex_unlock(&blocks->lock);
    return block;
}

/* Takes a block off the books. @return Its room, which is still to be given back. */
static size_t forget(struct blocks *blocks, const void *block, size_t bytes)
{
    heap_forget(&blocks->heap, block);
    blocks->in_use -= room_for(bytes);
    return room_for(bytes);
}

bool blocks_free(struct blocks *blocks, void *block, size_t bytes)
{
    bytes = bytes ? bytes : 1;
    pthread_mutex_lock(&blocks->lock);
    const bool exists = heap_block_bytes(&blocks->heap, block) == bytes;
    if (exists) {
        unclaim_block(blocks, block);
        give_room(blocks, block, forget(blocks, block, bytes));
    }
    pthread_mutex_unlock(&blocks->lock);
    return exists;
}

void blocks_explain(struct blocks *blocks, const void *block, size_t bytes, char *text, size_t size)
{
    const struct heap *heap = &blocks->heap;
    pthread_mutex_lock(&blocks->lock);
    const char *start = heap_block_around(heap, block);
    if (start == block)
        (void)snprintf(text, size, "the size is wrong: that block has %zu bytes, not %zu",
                       heap_block_bytes(heap, start), bytes);
    else if (start)
        (void)snprintf(text, size, "that address is %td bytes inside a block, not at its start",
                       (const char *)block - start);
    else if (heap_has_reached(heap, block, 1) && (uintptr_t)block % BLOCK_ALIGN == 0)
        (void)snprintf(text, size, "that block is already freed");
    else
        (void)snprintf(text, size, "that block is not from this vault");
    pthread_mutex_unlock(&blocks->lock);
}

/* Blocks that touch go back to the heap together, as a structure's nodes often do. */
static void free_claimed(struct blocks *blocks, const struct claim *claim)
{
    char *page = blocks->heap.base + claim->page * PAGE_BYTES;
    char *start = page, *end = page;
    for (uint64_t starts = claim->starts; starts; starts &= starts - 1) {
        char *block = page + (size_t)__builtin_ctzll(starts) * BLOCK_ALIGN;
        if (block != end) {
            if (end > start)
                heap_give(&blocks->heap, start, (size_t)(end - start));
            start = block;
        }
        end = block + forget(blocks, block, heap_block_bytes(&blocks->heap, block));
    }
    heap_give(&blocks->heap, start, (size_t)(end - start));
}

void blocks_free_all(struct blocks *blocks, struct block_owner *owner)
{
    pthread_mutex_lock(&blocks->lock);
    while (owner->claims) {
        free_claimed(blocks, owner->claims);
        drop_claim(blocks, owner->claims);
    }
    give_recent_to_heap(blocks);
    pthread_mutex_unlock(&blocks->lock);
}
