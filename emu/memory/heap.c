#include "emu/memory/heap.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

enum {
    GROWTH_BYTES = 1 << 20,
    HUGE_FROM_BYTES = 4 << 20,
    EXACT_CLASSES = 16, /* One for each multiple of HEAP_ALIGN; then four for each doubling. */
    EXACT_LOG2 = 8,
    ADDRESS_SPACE_SHARE = 8, /* Heaps of one kind take at most this part of a limited space. */
};

size_t heap_span(uint64_t capacity, uint32_t count)
{
    struct rlimit limit;
    uint64_t most = SIZE_MAX / ADDRESS_SPACE_SHARE / count;
    if (!getrlimit(RLIMIT_AS, &limit) && limit.rlim_cur / ADDRESS_SPACE_SHARE / count < most)
        most = limit.rlim_cur / ADDRESS_SPACE_SHARE / count;
    size_t span = GROWTH_BYTES;
    while (span < capacity && span <= most / 2)
        span *= 2;
    return span;
}

char *heap_reserve(size_t bytes)
{
    void *base = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return base == MAP_FAILED ? NULL : base;
}

void heap_unreserve(char *base, size_t bytes)
{
    if (base)
        munmap(base, bytes);
}

void *heap_take(struct heap *heap, size_t bytes, size_t align)
{
    const size_t top = atomic_load_explicit(&heap->top, memory_order_relaxed);
    const size_t start = (top + align - 1) & ~(align - 1);
    if (start > heap->capacity || bytes > heap->capacity - start)
        return NULL;
    const size_t end = start + (bytes ? bytes : 1);
    if (end > heap->accessible) {
        const size_t step = end > HUGE_FROM_BYTES ? HUGE_FROM_BYTES : GROWTH_BYTES;
        const size_t rounded = (end + step - 1) / step * step;
        const size_t accessible = rounded < heap->capacity ? rounded : heap->capacity;
        if (end > accessible || mprotect(heap->base + heap->accessible,
                                         accessible - heap->accessible, PROT_READ | PROT_WRITE))
            return NULL;
        /* Large data is accessed at random, and small pages would miss the real TLB every time. */
        if (heap->accessible < HUGE_FROM_BYTES && accessible >= HUGE_FROM_BYTES)
            madvise(heap->base + HUGE_FROM_BYTES, heap->capacity - HUGE_FROM_BYTES, MADV_HUGEPAGE);
        heap->accessible = accessible;
    }
    atomic_store_explicit(&heap->top, end, memory_order_relaxed);
    heap->in_use += bytes;
    return heap->base + start;
}

/* The class of a block of *bytes, which is rounded up to the size of that class. */
static unsigned size_class(size_t *bytes)
{
    const size_t last = *bytes ? *bytes - 1 : 0;
    if (last < (size_t)EXACT_CLASSES * HEAP_ALIGN) {
        *bytes = (last / HEAP_ALIGN + 1) * HEAP_ALIGN;
        return (unsigned)(last / HEAP_ALIGN);
    }
    const unsigned log2 = 63 - (unsigned)__builtin_clzll(last);
    const size_t quarters = last >> (log2 - 2);
    *bytes = (quarters + 1) << (log2 - 2);
    return EXACT_CLASSES + (log2 - EXACT_LOG2) * 4 + (unsigned)(quarters - 4);
}

void *heap_alloc(struct heap *heap, size_t bytes)
{
    if (bytes > heap->capacity)
        return NULL;
    void **list = &heap->free[size_class(&bytes)];
    void *block = *list;
    if (!block)
        return heap_take(heap, bytes, HEAP_ALIGN);
    memcpy(list, block, sizeof *list);
    heap->in_use += bytes;
    return memset(block, 0, bytes);
}

void heap_free(struct heap *heap, void *block, size_t bytes)
{
    void **list = &heap->free[size_class(&bytes)];
    memcpy(block, list, sizeof *list);
    *list = block;
    heap->in_use -= bytes;
}
