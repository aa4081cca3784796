/* Keeping native time: catch-up, automatic dilation, and the measure of how well that went. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_PACING_H
#define PIMRT_EMU_ENGINE_NATIVE_PACING_H

#include <pimrt/host.h>

#include "emu/engine/agent.h"
#include "emu/engine/deadline_queue.h"
#include "emu/engine/native/model_clock.h"

/* How events fared. A worker keeps its own, and they are summed when the crew stops. */
struct lateness {
    uint64_t events;
    uint64_t overtaken;
    uint64_t lost_ps;
    double sum_ns, max_ns;
};

/* One worker's part. */
struct pacing {
    struct lateness total;
    uint64_t last_ticks;  /* When it last handled an event. */
    uint64_t last_now_ps; /* What the clock said then. */

    uint64_t lost_until_ps; /* Time lost by several agents at once counts once. */
    struct lateness at_window_start;
    uint64_t window_start_ticks;
    uint32_t window_events;
};

/* The machine's part. */
struct pacer {
    struct model_clock clock;
    _Atomic uint64_t tolerance_ps;  /* The quickest round trip to a device in use; 0 with none. */
    _Atomic bool attached;          /* Threads of the program's own take part. */
    _Atomic uint64_t steered_ticks; /* When the dilation last changed. */
    double host_round_trip_ns;
    double slack_ns;
    double fixed_dilation; /* 0 for auto */
    uint64_t start_ticks, start_ps;

    /* Over all finished runs. */
    _Alignas(NO_SHARING) struct lateness total;
    double wall_ns, model_ns;
};

/* Takes a device's speed into account. Call it under the engine's lock. */
void pacer_add_device(struct pacer *pacer, const struct agent *device);

/* Sets the clock going from @p start_ps. */
void pacer_start(struct pacer *pacer, uint64_t start_ps);

/* Adds a stopped worker's figures to the total. */
void pacer_collect(struct pacer *pacer, const struct pacing *pacing);

/* Ends a run whose last event, due at @p end_ps, was handled at @p end_ticks. */
void pacer_stop(struct pacer *pacer, uint64_t end_ticks, uint64_t end_ps);

void pacer_report(const struct pacer *pacer, pim_host_report *report);

/* Sets the time at which the agent of @p event handles it, given the clock's @p reading. */
void pacing_admit(struct pacer *pacer, struct worker *worker, const struct event *event,
                  const struct clock_reading *reading);

/* The model time that an attached thread has spent in its own code since pimrt last looked. */
uint64_t pacing_time_away_ps(struct pacer *pacer, struct pacing *pacing);

#endif
