/*
 * Shared memory in the NDP units, under the consistency model order.model.
 *
 * Call the accesses from a core; other cores may run meanwhile. An address that is misaligned or
 * not from pim_alloc() ends the run with PIM_EMISUSE, as does a call from a handler. While no core
 * runs, plain access sets data up and reads it back. Outside a core these calls are real atomic
 * accesses that take no model time, and set pim_last_error(); during a run they count in
 * engine.uncharged_accesses. So they are on an attached thread once the machine has failed.
 */
#ifndef PIMRT_MEMORY_H
#define PIMRT_MEMORY_H

#include <stddef.h>

#include <pimrt/machine.h>

PIM_BEGIN_DECLS

/**
 * Takes zeroed memory from @p unit, aligned to a cache line. It lasts until it is freed.
 *
 * Any thread or core may call it, at no cost in model time.
 * @return NULL if there is no such unit or it is full.
 */
PIM_API void *pim_alloc(pim_machine *machine, unsigned unit, size_t bytes);

/**
 * Gives back a block from pim_alloc(). NULL is ignored.
 *
 * Any thread or core may call it. A core first waits for its own buffered stores to the block, and
 * other cores may run meanwhile; otherwise it takes no model time. Until the memory is handed out
 * again, an access to it ends the run with PIM_EMISUSE.
 * @return 0; PIM_EMISUSE, with nothing changed, if a core has an access to the block outstanding or
 * buffered, or @p block is already freed or is not the start of one of this machine's blocks.
 */
PIM_API int pim_free(pim_machine *machine, void *block);

/** Waits for a word, from its unit or from the core's own write buffer. */
PIM_API uint64_t pim_load(const uint64_t *address);
PIM_API uint32_t pim_load32(const uint32_t *address);
PIM_API double pim_load_double(const double *address);

/** Writes a word. Under every model but sc it returns before other cores can see that. */
PIM_API void pim_store(uint64_t *address, uint64_t value);
PIM_API void pim_store32(uint32_t *address, uint32_t value);
PIM_API void pim_store_double(double *address, double value);

/** A load that no later access passes. */
PIM_API uint64_t pim_load_acquire(const uint64_t *address);

/** A store that passes no earlier access. */
PIM_API void pim_store_release(uint64_t *address, uint64_t value);

/** Atomic at the memory, and both an acquire and a release. @return The value from before. */
PIM_API uint64_t pim_swap(uint64_t *address, uint64_t value);
PIM_API uint64_t pim_fetch_add(uint64_t *address, uint64_t addend);

/** Likewise; it writes @p desired only if the value is @p expected. */
PIM_API uint64_t pim_compare_swap(uint64_t *address, uint64_t expected, uint64_t desired);

enum { PIM_MAX_LOADS = 64 }; /**< Loads that a core may have started and not finished. */

/**
 * The first half of a load. Later accesses overlap with it as far as the model allows.
 *
 * @return A ticket for pim_load_finish(); PIM_EMISUSE outside a core or past PIM_MAX_LOADS.
 */
PIM_API int pim_load_start(const uint64_t *address);

/** Waits for the value. Tickets may be redeemed in any order; one that is not open ends the run. */
PIM_API uint64_t pim_load_finish(int ticket);

/**
 * Waits until the core's earlier accesses are complete, under any model, and then for one cycle.
 */
PIM_API void pim_fence(void);

/**
 * Charges the calling core for reading @p bytes through its private L1 cache; the program then
 * reads them with plain C. It is for data that no other core writes during the run, as the caches
 * are not coherent. Other cores may run during a miss.
 */
PIM_API void pim_read_cached(const void *address, size_t bytes);

/** Likewise for writing data that only the calling core uses during the run. */
PIM_API void pim_write_cached(void *address, size_t bytes);

PIM_END_DECLS

#endif
