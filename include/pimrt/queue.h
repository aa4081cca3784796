/*
 * A FIFO queue of 64-bit values in segments that vault cores manage, after "PIM-Managed Concurrent
 * Data Structures". Any value works. The operations are linearizable.
 *
 *     calls              who may make them
 *     push, pop          any core, all at once; other cores may run meanwhile
 *     load, size, each   one thread, while no core runs
 *     free               any core or thread, at any time
 */
#ifndef PIMRT_QUEUE_H
#define PIMRT_QUEUE_H

#include <stddef.h>

#include <pimrt/machine.h>

PIM_BEGIN_DECLS

typedef struct pim_queue pim_queue;

/** Makes an empty queue, which lasts until it is freed. @return NULL if there is no vault. */
PIM_API pim_queue *pim_queue_new(pim_machine *machine);

/** @return 0, or PIM_ENOMEM with the queue unchanged if every vault is full. */
PIM_API int pim_queue_push(pim_queue *queue, uint64_t value);

/** @return 1, with the oldest value in @p value unless that is NULL; 0 if the queue is empty. */
PIM_API int pim_queue_pop(pim_queue *queue, uint64_t *value);

/**
 * Pushes @p count values at no cost in model time.
 *
 * @return 0, or PIM_ENOMEM with only the first of them pushed.
 */
PIM_API int pim_queue_load(pim_queue *queue, const uint64_t *values, size_t count);

/** The number of values, or a negative error code. */
PIM_API int64_t pim_queue_size(pim_queue *queue);

/**
 * Calls @p visit with each value, oldest first, until it returns other than 0.
 *
 * @return What @p visit last returned (0 for an empty queue), or PIM_EMISUSE while cores run.
 */
PIM_API int pim_queue_each(pim_queue *queue, int (*visit)(uint64_t value, void *arg), void *arg);

/**
 * Frees @p queue, with any values in it, and gives its nodes back to the vaults. NULL is ignored.
 *
 * Any thread or core may call it, but no handler. It waits for an end that is moving between
 * vaults, and other cores may run meanwhile. Later calls on the queue give PIM_EMISUSE, at least
 * until 1,024 more queues have been freed.
 * @return 0; PIM_EMISUSE, with nothing changed, if a call on the queue is under way, or it is
 * already freed or is no queue.
 */
PIM_API int pim_queue_free(pim_queue *queue);

PIM_END_DECLS

#endif
