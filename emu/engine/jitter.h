/* Seeded delay that keeps the order of each channel, with no state. */
#ifndef PIMRT_EMU_ENGINE_JITTER_H
#define PIMRT_EMU_ENGINE_JITTER_H

#include "emu/engine/message.h"

/*
 * Delays @p arrival_ps by less than @p most_ps.
 *
 * Each pair of agents has its own grid of random instants, one in every half of most_ps, and a
 * message waits for the next. So a later message never arrives before an earlier one.
 */
uint64_t jitter_apply(uint64_t seed, uint64_t most_ps, agent_id from, agent_id to,
                      uint64_t arrival_ps);

#endif
