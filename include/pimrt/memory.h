/*
 * Shared memory in the NDP units. Accesses are sequentially consistent.
 *
 * While no core runs, plain access sets data up and reads it back. Outside a core, pim_load() and
 * pim_store() are such plain accesses, and set pim_last_error().
 */
#ifndef PIMRT_MEMORY_H
#define PIMRT_MEMORY_H

#include <stddef.h>

#include <pimrt/machine.h>

PIM_BEGIN_DECLS

/**
 * Takes zeroed memory from @p unit, aligned to a cache line. It lasts until pim_close().
 *
 * Any thread or core may call it, at no cost in model time.
 * @return NULL if there is no such unit or it is full.
 */
PIM_API void *pim_alloc(pim_machine *machine, unsigned unit, size_t bytes);

/**
 * Reads a word from its unit; other cores may run meanwhile.
 *
 * An address that is misaligned or not from pim_alloc() ends the run with PIM_EMISUSE.
 */
PIM_API uint64_t pim_load(const uint64_t *address);

/** Writes a word and waits until its unit has it. Otherwise as pim_load(). */
PIM_API void pim_store(uint64_t *address, uint64_t value);

/**
 * Charges the calling core for reading @p bytes through its private L1 cache; the program then
 * reads them with plain C. It is for data that no other core writes during the run, as the caches
 * are not coherent. Other cores may run during a miss. Memory not from pim_alloc() ends the run.
 */
PIM_API void pim_read_cached(const void *address, size_t bytes);

/** Likewise for writing data that only the calling core uses during the run. */
PIM_API void pim_write_cached(void *address, size_t bytes);

/** Returns once the calling core's earlier accesses are complete. It costs one cycle. */
PIM_API void pim_fence(void);

PIM_END_DECLS

#endif
