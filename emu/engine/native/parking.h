/* Putting workers to sleep and waking them, with no wake-up lost. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_PARKING_H
#define PIMRT_EMU_ENGINE_NATIVE_PARKING_H

#include "emu/engine/worker.h"

/*
 * Sleeps for @p timeout_ns at most, or until a message or a notice comes, or what @p kind names.
 * Its links must have been flushed. A worker that is PARKED has no timeout, and the last one to
 * park has found the machine at rest.
 */
void worker_sleep(struct worker *worker, enum sleep_kind kind, uint64_t timeout_ns);

/* Wakes a worker that was seen asleep. */
void worker_wake(struct worker *worker);

/* Makes the worker read its notice, asleep or not. Call it under the engine's lock. */
void worker_notify(struct worker *worker);

#endif
