/*
 * How much of each core's model time the host has distorted. The horizon keeps that at nothing,
 * but for a few causes that it cannot foresee; docs/clocks.md lists them.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_FIDELITY_H
#define PIMRT_EMU_ENGINE_NATIVE_FIDELITY_H

#include <pimrt/host.h>

#include "emu/engine/agent.h"

/* One core's, over all of its runs. Only overtaken_ps may be touched without the engine's lock. */
struct fidelity {
    _Atomic uint64_t overtaken_ps; /* How long its requests waited behind later ones. */
    uint64_t lost_ps;              /* How far the machine went on while it was stuck. */
    uint64_t began_ps, lived_ps;
};

/* Counts @p message, which @p device takes up after one that was due later. */
COLD void fidelity_note_overtaking(const struct agent *device, const struct message *message);

/* Raises the two shares to those of the worst core, and gives the verdict. Call it at rest. */
void fidelity_report(const struct engine *engine, pim_host_report *report);

#endif
