#include "emu/engine/jitter.h"

#include <pimrt/random.h>

uint64_t jitter_apply(uint64_t seed, uint64_t most_ps, agent_id from, agent_id to,
                      uint64_t arrival_ps)
{
    const uint64_t cell_ps = most_ps / 2;
    if (!cell_ps)
        return arrival_ps;
    const uint64_t channel = pim_random_stream(seed, (uint64_t)from << 16 | to);
    for (uint64_t cell = arrival_ps / cell_ps;; cell++) {
        const uint64_t instant_ps = cell * cell_ps + pim_random_mix(channel + cell) % cell_ps;
        if (instant_ps >= arrival_ps)
            return instant_ps;
    }
}
