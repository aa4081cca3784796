/* Telling a deadlock from a machine at rest, and saying who waits for what. */
#ifndef PIMRT_EMU_ENGINE_DEADLOCK_H
#define PIMRT_EMU_ENGINE_DEADLOCK_H

#include "emu/engine/engine.h"

/* Fails the machine if its cores can never go on. Call it under the lock, when no event is left. */
void deadlock_check(struct engine *engine);

/* Writes who waits for what. Call it likewise. */
void deadlock_describe(const struct engine *engine, char text[FAILURE_TEXT_BYTES]);

#endif
