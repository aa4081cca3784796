/*
 * Keeping a core that polls from holding up the machine.
 *
 * Some calls take no model time, such as pim_now_ns(), and some let no other core run, such as a
 * hit in the cache. A loop of those could wait for ever for something that is due a moment later.
 * So a core looks at its progress every few calls. The limits are high, so that only such a loop
 * should reach them; the statistic engine.polling_ns shows any time that was added.
 */
#ifndef PIMRT_EMU_ENGINE_POLLING_H
#define PIMRT_EMU_ENGINE_POLLING_H

#include <stdbool.h>
#include <stdint.h>

enum { CALLS_PER_LOOK = 256 };

/* What a core saw at its last look. */
struct core_polling {
    uint64_t seen_ps, seen_events;
    uint32_t still_calls; /* In a row, in which no time passed. */
    uint32_t alone_calls; /* In a row, in which nothing else ran. */
    uint64_t call_ps;     /* What each call of a loop that polls is made to cost. */
};

struct worker_polling {
    uint64_t instant_ps;
    uint32_t still_calls; /* Of all its cores, at that instant. */
    bool found;           /* The program polls, so later loops need not reach the limits. */
};

struct core;

/* Call it after every CALLS_PER_LOOK calls of a spawned core. Other cores may run meanwhile. */
void polling_look(struct core *core);

#endif
