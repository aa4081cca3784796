/*
 * The allocator of a unit's or a vault's memory. For one thread at a time, but for heap_holds() and
 * heap_has_reached().
 *
 * It hands out a reserved range from the bottom up and makes pages accessible as it goes. What is
 * given back is reused lowest first, so offsets depend only on the order of the calls.
 */
#ifndef PIMRT_EMU_MEMORY_HEAP_H
#define PIMRT_EMU_MEMORY_HEAP_H

#include "emu/engine/compiler.h"
#include "emu/memory/free_map.h"
#include "emu/memory/ledger.h"

/* Set base and capacity, and zero the rest. */
struct heap {
    char *base;
    _Atomic size_t top;     /* Nothing from here on is in use. */
    _Atomic bool has_holes; /* Something below the top is free. */
    unsigned granule_log2;
    struct free_map holes;
    _Atomic size_t peak; /* The highest that the top has been. */
    size_t capacity;
    size_t accessible;
    size_t in_use;
    uint8_t *ledger; /* NULL until heap_allow_frees(). */
    size_t largest_block;
    char *spare_chunk; /* Free, but not yet returned to the kernel; or NULL. */
};

/*
 * The bytes to reserve for each of @p count heaps of @p capacity: a power of two, and less than
 * the capacity if an address-space limit such as ulimit -v demands it.
 */
size_t heap_span(uint64_t capacity, uint32_t count);

/* Reserves address space, at no cost in memory. @return NULL, with errno set, on failure. */
char *heap_reserve(size_t bytes);
void heap_unreserve(char *base, size_t bytes);

/* Zeroed memory, aligned to the power of two @p align; NULL when full. */
void *heap_take(struct heap *heap, size_t bytes, size_t align);

/* Whether the @p bytes at @p address have been handed out, and not given back. */
static inline bool heap_holds(const struct heap *heap, const void *address, size_t bytes)
{
    const size_t top = atomic_load_explicit(&heap->top, memory_order_relaxed);
    const uintptr_t offset = (uintptr_t)address - (uintptr_t)heap->base;
    if (offset >= top || bytes > top - offset)
        return false;
    /* Orders the flag before the map's fields; pairs with the release in mark_holes(). */
    return LIKELY(!atomic_load_explicit(&heap->has_holes, memory_order_acquire)) || !bytes ||
           !free_map_any(&heap->holes, offset >> heap->granule_log2,
                         (offset + bytes - 1) >> heap->granule_log2);
}

/* Whether the @p bytes at @p address have ever been handed out. */
static inline bool heap_has_reached(const struct heap *heap, const void *address, size_t bytes)
{
    const size_t peak = atomic_load_explicit(&heap->peak, memory_order_relaxed);
    const uintptr_t offset = (uintptr_t)address - (uintptr_t)heap->base;
    return offset < peak && bytes <= peak - offset;
}

/*
 * Makes the tables that the calls below need, unless they exist. Every heap_take() must be aligned
 * to @p granule, a power of two from 16 to 64.
 * @return false when the host is out of memory.
 */
bool heap_allow_frees(struct heap *heap, size_t granule);

/* Frees those tables. */
void heap_close(struct heap *heap);

/* Takes back the @p bytes, not 0, of one heap_take() or of several that touch. */
void heap_give(struct heap *heap, void *start, size_t bytes);

static inline uint8_t *heap_entry(const struct heap *heap, const void *block)
{
    return &heap->ledger[(size_t)((const char *)block - heap->base) >> heap->granule_log2];
}

/* Notes that the program has @p block, of @p bytes and not 0, until heap_forget(). */
static inline void heap_record(struct heap *heap, const void *block, size_t bytes)
{
    ledger_write(heap_entry(heap, block), bytes);
    if (bytes > heap->largest_block)
        heap->largest_block = bytes;
}

static inline void heap_forget(struct heap *heap, const void *block)
{
    ledger_erase(heap_entry(heap, block));
}

/* The size of the recorded block that starts at @p address, which may be anywhere; or 0. */
static inline size_t heap_block_bytes(const struct heap *heap, const void *address)
{
    const bool aligned = !((uintptr_t)address & (((size_t)1 << heap->granule_log2) - 1));
    return heap->ledger && aligned && heap_has_reached(heap, address, 1)
               ? ledger_read(heap_entry(heap, address))
               : 0;
}

/* The recorded block that @p address is in, or NULL. It is slow, and meant for error messages. */
const char *heap_block_around(const struct heap *heap, const void *address);

#endif
