/* A world as <pimrt/litmus.h> shows it. */
#ifndef PIMRT_RUNTIME_LITMUS_SNAPSHOT_H
#define PIMRT_RUNTIME_LITMUS_SNAPSHOT_H

#include "runtime/litmus/world.h"

/* @return false if out of memory. Free the snapshot either way. */
bool snapshot_take(const struct world *world, pim_litmus_snapshot *snapshot);
void snapshot_free(const pim_litmus_snapshot *snapshot);

pim_litmus_instruction snapshot_instruction(const struct world *world, uint32_t thread,
                                            uint32_t index);

#endif
