#include "emu/engine/native/lookahead.h"

#include <stdlib.h>

#include "emu/engine/host/placement.h"
#include "emu/engine/worker.h"

/* A picosecond less than the latency, so that all that is due at one instant is there by then. */
static void shorten(struct worker *worker, uint64_t latency_ps)
{
    const uint64_t ps = latency_ps - (latency_ps > 0);
    if (ps < atomic_load(&worker->lookahead_ps))
        atomic_store(&worker->lookahead_ps, ps);
}

static void measure_to_earlier(const struct lookaheads *all, uint32_t index)
{
    const struct occupied_site *it = &all->sites[index];
    for (const struct occupied_site *other = all->sites; other < it; other++) {
        if (other->worker != it->worker) {
            const uint64_t ps = distance_ps(&it->worker->engine->distances, it->site, other->site);
            shorten(it->worker, ps);
            shorten(other->worker, ps);
        }
    }
}

bool lookaheads_add(struct lookaheads *all, struct worker *worker, const struct agent *agent)
{
    const struct site site = site_of(agent);
    for (uint32_t i = all->count; i--;) /* Agents come in order of place. */
        if (all->sites[i].worker == worker && same_site(all->sites[i].site, site))
            return true;
    if (all->count == all->room) {
        const uint32_t room = 2 * all->room + 16;
        struct occupied_site *sites = realloc(all->sites, room * sizeof *sites);
        if (!sites)
            return false;
        *all = (struct lookaheads){sites, all->count, room};
    }
    all->sites[all->count] = (struct occupied_site){site, worker};
    measure_to_earlier(all, all->count++);
    return true;
}

void lookaheads_renew(const struct lookaheads *all)
{
    for (uint32_t i = 0; i < all->count; i++)
        measure_to_earlier(all, i);
}

struct worker *lookaheads_find_close(const struct lookaheads *all, const struct agent *agent)
{
    for (uint32_t i = 0; i < all->count; i++)
        if (!all->sites[i].worker->attached &&
            distance_ps(&agent->engine->distances, site_of(agent), all->sites[i].site) < CLOSE_PS)
            return all->sites[i].worker;
    return NULL;
}

void lookaheads_clear(struct lookaheads *all)
{
    free(all->sites);
    *all = (struct lookaheads){0};
}
