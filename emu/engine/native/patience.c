#include "emu/engine/native/patience.h"

#include "emu/engine/core.h"

enum {
    FIRST_CREEP_PS = PATIENCE_STEP_NS / 2, /* Doubled once, a picosecond for each nanosecond. */
    MOST_DOUBLINGS = 30,
};

void patience_wear(struct worker *holder)
{
    struct patience *patience = &holder->patience;
    struct agent *agent = atomic_load_explicit(&holder->busy_with, memory_order_relaxed);
    const uint64_t events = counter_read(&holder->events), now_ns = clock_ns(CLOCK_MONOTONIC);
    if (!agent || agent->type->role != ROLE_CORE || events != patience->events) {
        *patience = (struct patience){events, now_ns, .ran_out = patience->ran_out};
        return;
    }
    if (now_ns - patience->worn_at_ns < PATIENCE_STEP_NS)
        return; /* Another worker has counted this step. */
    patience->worn_at_ns = now_ns;
    const uint64_t allowed =
        holder->engine->config.patience_ms * UINT64_C(1000000) / PATIENCE_STEP_NS + 1;
    if (++patience->steps < allowed && !patience->ran_out)
        return;
    /* It doubles each time that the patience has passed again. */
    const uint64_t creep_ps = (uint64_t)FIRST_CREEP_PS
                              << earlier_of(patience->steps / allowed, MOST_DOUBLINGS);
    patience->ran_out = true;
    horizon_push_floor(holder, creep_ps);
    ((struct core *)agent)->fidelity.lost_ps += creep_ps;
}
