#include "emu/memory/heap.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "emu/memory/sparse.h"

enum {
    GROWTH_BYTES = 1 << 20,
    HUGE_FROM_BYTES = 4 << 20,
    CHUNK_BYTES = 128 << 10, /* Memory returns to the kernel in aligned pieces of this size. */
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

static size_t round_down(size_t value, size_t step)
{
    return value & ~(step - 1);
}

static size_t round_up(size_t value, size_t step)
{
    return round_down(value + step - 1, step);
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t granules_in(const struct heap *heap, size_t bytes)
{
    return round_up(bytes, (size_t)1 << heap->granule_log2) >> heap->granule_log2;
}

/* The free map and then the ledger, in one mapping. */
static size_t table_bytes(const struct heap *heap)
{
    const size_t granules = granules_in(heap, heap->capacity);
    return free_map_bytes(granules) + granules;
}

bool heap_allow_frees(struct heap *heap, size_t granule)
{
    if (heap->ledger)
        return true;
    heap->granule_log2 = (unsigned)__builtin_ctzll(granule);
    uint8_t *tables = sparse_map(table_bytes(heap));
    if (!tables)
        return false;
    const size_t granules = granules_in(heap, heap->capacity);
    free_map_init(&heap->holes, tables, granules);
    heap->ledger = tables + free_map_bytes(granules);
    return true;
}

void heap_close(struct heap *heap)
{
    sparse_unmap((void *)heap->holes.words, table_bytes(heap));
}

static void mark_holes(struct heap *heap, size_t first, size_t count, bool is_free)
{
    free_map_mark(&heap->holes, first, count, is_free);
    /* Publishes the map's fields; pairs with the acquire in heap_holds(). */
    atomic_store_explicit(&heap->has_holes, free_map_longest(&heap->holes) > 0,
                          memory_order_release);
}

/* The pages read as zeros afterwards. @return false if the kernel refused, as for locked memory. */
static bool return_to_kernel(char *pages, size_t bytes)
{
    return !madvise(pages, bytes, MADV_DONTNEED);
}

/* Zeroes used memory. The kernel does so for whole chunks, which then cost nothing until touched.
 */
static void clear(struct heap *heap, size_t start, size_t end)
{
    const size_t inner_start = round_up(start, CHUNK_BYTES);
    const size_t inner_end = round_down(end, CHUNK_BYTES);
    if (inner_start < inner_end &&
        return_to_kernel(heap->base + inner_start, inner_end - inner_start)) {
        memset(heap->base + start, 0, inner_start - start);
        start = inner_end;
    }
    memset(heap->base + start, 0, end - start);
}

static bool make_accessible(struct heap *heap, size_t end)
{
    const size_t step = end > HUGE_FROM_BYTES ? HUGE_FROM_BYTES : GROWTH_BYTES;
    const size_t accessible = smaller(round_up(end, step), heap->capacity);
    if (mprotect(heap->base + heap->accessible, accessible - heap->accessible,
                 PROT_READ | PROT_WRITE))
        return false;
    /* Large data is accessed at random, and small pages would miss the real TLB every time. */
    if (heap->accessible < HUGE_FROM_BYTES && accessible >= HUGE_FROM_BYTES)
        madvise(heap->base + HUGE_FROM_BYTES, heap->capacity - HUGE_FROM_BYTES, MADV_HUGEPAGE);
    heap->accessible = accessible;
    return true;
}

static bool take_from_hole(struct heap *heap, size_t bytes, size_t align, size_t *start)
{
    if (!atomic_load_explicit(&heap->has_holes, memory_order_relaxed) ||
        align > (size_t)1 << heap->granule_log2 ||
        bytes > free_map_longest(&heap->holes) << heap->granule_log2)
        return false;
    const size_t count = granules_in(heap, bytes);
    const size_t first = free_map_find(&heap->holes, count);
    mark_holes(heap, first, count, false);
    *start = first << heap->granule_log2;
    return true;
}

static bool take_from_top(struct heap *heap, size_t bytes, size_t align, size_t *start)
{
    *start = round_up(atomic_load_explicit(&heap->top, memory_order_relaxed), align);
    if (*start > heap->capacity || bytes > heap->capacity - *start)
        return false;
    const size_t end = *start + bytes;
    if (end > heap->accessible && !make_accessible(heap, end))
        return false;
    atomic_store_explicit(&heap->top, end, memory_order_relaxed);
    return true;
}

void *heap_take(struct heap *heap, size_t bytes, size_t align)
{
    const size_t room = bytes ? bytes : 1;
    size_t start;
    if (!take_from_hole(heap, room, align, &start) && !take_from_top(heap, room, align, &start))
        return NULL;
    const size_t end = start + room;
    const size_t peak = atomic_load_explicit(&heap->peak, memory_order_relaxed);
    if (start < peak)
        clear(heap, start, smaller(end, peak));
    if (end > peak)
        atomic_store_explicit(&heap->peak, end, memory_order_relaxed);
    if (heap->spare_chunk && heap->base + end > heap->spare_chunk &&
        heap->base + start < heap->spare_chunk + CHUNK_BYTES)
        heap->spare_chunk = NULL;
    heap->in_use += bytes;
    return heap->base + start;
}

/*
 * Returns the chunks from @p start to @p end, which have just become free. The first is held back,
 * or a loop that takes and gives one small block would make a system call each time.
 */
static void return_chunks(struct heap *heap, size_t start, size_t end)
{
    if (heap->spare_chunk)
        return_to_kernel(heap->spare_chunk, CHUNK_BYTES);
    heap->spare_chunk = heap->base + start;
    if (end - start > CHUNK_BYTES)
        return_to_kernel(heap->spare_chunk + CHUNK_BYTES, end - start - CHUNK_BYTES);
}

void heap_give(struct heap *heap, void *start, size_t bytes)
{
    const unsigned log2 = heap->granule_log2;
    const size_t offset = (size_t)((char *)start - heap->base);
    const size_t first = offset >> log2, count = granules_in(heap, bytes);
    const size_t free_before = free_map_run_before(&heap->holes, first);

    /* With its free neighbours, the block makes one free range. */
    const size_t free_start = (first - free_before) << log2;
    size_t free_end = heap->accessible;
    if ((first + count) << log2 < atomic_load_explicit(&heap->top, memory_order_relaxed)) {
        free_end = (first + count + free_map_run_from(&heap->holes, first + count)) << log2;
        mark_holes(heap, first, count, true);
    } else {
        atomic_store_explicit(&heap->top, free_start, memory_order_relaxed);
        if (free_before)
            mark_holes(heap, first - free_before, free_before, false);
    }
    heap->in_use -= bytes;

    /* The chunks that the block touches, less either outer one if that has something else. */
    size_t chunks_start = round_down(offset, CHUNK_BYTES);
    size_t chunks_end = round_up(offset + bytes, CHUNK_BYTES);
    chunks_start += chunks_start < free_start ? CHUNK_BYTES : 0;
    chunks_end -= chunks_end > free_end ? CHUNK_BYTES : 0;
    if (chunks_start < chunks_end)
        return_chunks(heap, chunks_start, chunks_end);
}

const char *heap_block_around(const struct heap *heap, const void *address)
{
    if (!heap->ledger || !heap_has_reached(heap, address, 1))
        return NULL;
    const size_t granule = (size_t)1 << heap->granule_log2;
    const size_t offset = (size_t)((const char *)address - heap->base);
    for (size_t back = offset % granule; back <= offset && back < heap->largest_block;
         back += granule) {
        const char *block = heap->base + offset - back;
        const size_t bytes = heap_block_bytes(heap, block);
        if (bytes)
            return back < bytes ? block : NULL;
    }
    return NULL;
}
