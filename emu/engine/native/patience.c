#include "emu/engine/native/patience.h"

#include "emu/engine/core.h"

enum { CREEP_PS = PATIENCE_STEP_NS }; /* A picosecond for each nanosecond. */

void patience_wear(struct worker *holder)
{
    struct patience *patience = &holder->patience;
    struct agent *agent = atomic_load_explicit(&holder->busy_with, memory_order_relaxed);
    const uint64_t events = counter_read(&holder->events), now_ns = clock_ns(CLOCK_MONOTONIC);
    if (!agent || agent->type->role != ROLE_CORE || events != patience->events) {
        *patience = (struct patience){events, now_ns};
        return;
    }
    if (now_ns - patience->worn_at_ns < PATIENCE_STEP_NS)
        return; /* Another worker has counted this step. */
    patience->worn_at_ns = now_ns;
    if (++patience->steps * PATIENCE_STEP_NS >
        holder->engine->config.patience_ms * UINT64_C(1000000)) {
        horizon_push_floor(holder, CREEP_PS);
        ((struct core *)agent)->fidelity.lost_ps += CREEP_PS;
    }
}
