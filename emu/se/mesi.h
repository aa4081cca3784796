/*
 * The baseline of section 2.2.1: a test-and-test-and-set lock in caches that a MESI directory keeps
 * coherent.
 */
#ifndef PIMRT_EMU_SE_MESI_H
#define PIMRT_EMU_SE_MESI_H

#include "emu/se/sync.h"

extern const struct agent_type mesi_type;
extern const struct statistic mesi_statistics[];

/* It takes a lock's local acquires and releases. @return An agent to engine_add(), or NULL. */
struct agent *mesi_new(const struct layer *layer, uint32_t index, uint16_t place);

#endif
