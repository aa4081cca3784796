/* Zeroed pages that cost nothing until touched, and can be bound to a NUMA node. */
#ifndef PIMRT_EMU_ENGINE_HOST_PAGES_H
#define PIMRT_EMU_ENGINE_HOST_PAGES_H

#include <stddef.h>
#include <sys/mman.h>

static inline void *pages_map(size_t bytes)
{
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return pages == MAP_FAILED ? NULL : pages;
}

static inline void pages_unmap(void *pages, size_t bytes)
{
    munmap(pages, bytes);
}

#endif
