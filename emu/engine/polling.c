#include "emu/engine/polling.h"

#include "emu/engine/core.h"

enum {
    MOST_STILL_CALLS = 1 << 20,
    MOST_STILL_CALLS_OF_ALL = 1 << 24, /* Many cores that poll in turn are found as soon as 16. */
    MOST_ALONE_CALLS = 1 << 16,
};

static void count_still_calls(struct core_polling *own, struct worker_polling *all, uint64_t now_ps)
{
    if (all->instant_ps != now_ps)
        *all = (struct worker_polling){now_ps};
    own->still_calls += CALLS_PER_LOOK;
    all->still_calls += CALLS_PER_LOOK;
    all->found = own->still_calls > MOST_STILL_CALLS || all->still_calls > MOST_STILL_CALLS_OF_ALL;
}

void polling_look(struct core *core)
{
    struct worker *worker = running_worker;
    struct core_polling *own = &core->polling;
    const uint64_t now_ps = core->agent.now_ps;
    const bool alone = own->seen_events == counter_read(&worker->events);
    /* With inject=off no call moves the time stamps, so only letting others run is progress. */
    const bool still = worker->engine->injects ? own->seen_ps == now_ps : alone;

    own->alone_calls = alone && !still ? own->alone_calls + CALLS_PER_LOOK : 0;
    if (!still)
        own->still_calls = 0;
    else if (!worker->polling.found)
        count_still_calls(own, &worker->polling, now_ps);

    if (still && worker->polling.found) {
        counter_add(&core->polled_ps, CALLS_PER_LOOK * own->call_ps);
        core_sleep_until(core,
                         engine_time_after(&core->agent, now_ps, CALLS_PER_LOOK, own->call_ps));
    } else if (own->alone_calls >= MOST_ALONE_CALLS) {
        core_sleep_until(core, now_ps);
    }
    if (own->seen_events != counter_read(&worker->events))
        own->alone_calls = 0;
    own->seen_ps = core->agent.now_ps;
    own->seen_events = counter_read(&worker->events);
}
