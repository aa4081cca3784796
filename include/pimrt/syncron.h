/*
 * Locks and barriers served by Synchronization Engines (SEs), after "SynCron: Efficient
 * Synchronization Support for Near-Data-Processing Architectures".
 *
 * Any core may use them, host cores too. A variable's first use decides which primitive it is.
 * A call that returns PIM_EMISUSE has changed nothing. On an attached thread, a call returns the
 * machine's error once the machine has failed.
 */
#ifndef PIMRT_SYNCRON_H
#define PIMRT_SYNCRON_H

#include <pimrt/machine.h>

PIM_BEGIN_DECLS

typedef struct syncron_var syncron_var;

/**
 * Makes a variable in the memory of @p unit, whose SE becomes its Master SE.
 *
 * Any thread or core may call it, at no cost in model time.
 * @return NULL if there is no such unit or it is full.
 */
PIM_API syncron_var *syncron_create(pim_machine *machine, unsigned unit);

/** Frees @p var. @return 0, or PIM_EMISUSE while a core holds it or waits on it. */
PIM_API int syncron_destroy(syncron_var *var);

/**
 * Waits until the calling core holds @p lock. No later access starts before then.
 *
 * Call it from a core; other cores may run meanwhile.
 * @return 0, or PIM_EMISUSE if this core already holds the lock.
 */
PIM_API int syncron_lock_acquire(syncron_var *lock);

/**
 * Gives up @p lock, after all earlier accesses. It does not wait for the SE.
 *
 * @return 0, or PIM_EMISUSE if the calling core does not hold the lock.
 */
PIM_API int syncron_lock_release(syncron_var *lock);

/**
 * Waits until @p cores cores of the caller's unit have arrived. Host cores count as one unit.
 *
 * @return 0; PIM_EINVAL if the unit cannot have that many; PIM_EMISUSE if cores that already wait
 *         gave another count.
 */
PIM_API int syncron_barrier_wait_within_unit(syncron_var *barrier, unsigned cores);

/**
 * Waits until @p cores cores of the machine have arrived. It fails as the call above does.
 *
 * When all NDP cores take part, each unit sends the Master SE one message. Otherwise every
 * arrival goes there.
 */
PIM_API int syncron_barrier_wait_across_units(syncron_var *barrier, unsigned cores);

PIM_END_DECLS

#endif
