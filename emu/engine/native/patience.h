/*
 * Letting the machine creep past a core that does not come back from its own code.
 *
 * Such a core may be waiting, in a way that pimrt cannot see, for something that the horizon holds
 * back: spinning on a flag, say, that another core is to set later. After native.patience_ms its
 * floor is pushed on, at first by a thousandth of the real time that passes, and then ever faster.
 * That counts as the core's lost time. So real work that is charged for stays faithful unless it
 * takes many times the patience, and such a wait does not.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_PATIENCE_H
#define PIMRT_EMU_ENGINE_NATIVE_PATIENCE_H

#include <stdbool.h>
#include <stdint.h>

enum { PATIENCE_STEP_NS = 10000000 };

/* With one worker. Guarded by the engine's lock. */
struct patience {
    uint64_t events, worn_at_ns;
    uint64_t steps; /* Counted, not timed, so that a process that was stopped loses none. */
    bool ran_out;   /* A program that has waited so once will do it again, so the next is brief. */
};

struct worker;

/* Call it under the engine's lock, having waited PATIENCE_STEP_NS for @p holder in vain. */
void patience_wear(struct worker *holder);

#endif
