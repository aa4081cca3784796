/*
 * The allocator of a unit's or a vault's memory. For one thread at a time, but for heap_holds().
 *
 * It hands out a reserved range from the bottom up and makes pages accessible as it goes, so
 * offsets depend only on the order of the calls. Freed blocks are reused by size class.
 */
#ifndef PIMRT_EMU_MEMORY_HEAP_H
#define PIMRT_EMU_MEMORY_HEAP_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HEAP_ALIGN = 16, HEAP_CLASSES = 176 };

struct heap {
    char *base;
    size_t capacity;
    size_t accessible;
    _Atomic size_t top;
    size_t in_use;
    void *free[HEAP_CLASSES];
};

/*
 * The bytes to reserve for each of @p count heaps of @p capacity: a power of two, and less than
 * the capacity if an address-space limit such as ulimit -v demands it.
 */
size_t heap_span(uint64_t capacity, uint32_t count);

/* Reserves address space, at no cost in memory. @return NULL, with errno set, on failure. */
char *heap_reserve(size_t bytes);
void heap_unreserve(char *base, size_t bytes);

/* Zeroed memory that is never freed, aligned to the power of two @p align; NULL when full. */
void *heap_take(struct heap *heap, size_t bytes, size_t align);

/* Zeroed memory aligned to HEAP_ALIGN, or NULL when full. */
void *heap_alloc(struct heap *heap, size_t bytes);
void heap_free(struct heap *heap, void *block, size_t bytes);

/* Whether the @p bytes at @p address have been handed out. */
static inline bool heap_holds(const struct heap *heap, const void *address, size_t bytes)
{
    const size_t top = atomic_load_explicit(&heap->top, memory_order_relaxed);
    const uintptr_t offset = (uintptr_t)address - (uintptr_t)heap->base;
    return offset < top && bytes <= top - offset;
}

#endif
