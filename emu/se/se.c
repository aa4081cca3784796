#include "emu/se/se.h"

#include "emu/se/table.h"

#define AT(field) offsetof(struct sync_config, field)

static const char *const schemes[] = {"syncron", NULL};

const struct setting sync_settings[] = {
    {"sync.scheme", SETTING_CHOICE, AT(scheme), "syncron", 0, 0, schemes,
     "What serves locks and barriers"},
    {"sync.cycles", SETTING_COUNT, AT(cycles), "12", 0, 1e6, NULL,
     "An SE's cycles for one message"},
    {"sync.ghz", SETTING_REAL, AT(ghz), "1", 0.001, 100, NULL, "The SEs' clock"},
    {0},
};

const struct statistic sync_statistics[] = {
    {"sync.requests", &se_type, offsetof(struct se, requests), FOLD_SUM,
     "Requests that cores sent to their SE"},
    {"sync.messages", &se_type, offsetof(struct se, messages), FOLD_SUM,
     "Messages that SEs served, from cores and from each other"},
    {0},
};

static void se_handle(struct agent *agent, const struct message *message)
{
    struct se *se = (struct se *)agent;
    const unsigned from_cores = 1U << LOCK_ACQUIRE_LOCAL | 1U << LOCK_RELEASE_LOCAL |
                                1U << BARRIER_WAIT_LOCAL_WITHIN_UNIT |
                                1U << BARRIER_WAIT_LOCAL_ACROSS_UNITS;
    /* Service is in order of arrival, so the work can be done now and dated when it would end. */
    se->free_ps = later_of(se->free_ps, agent->now_ps) + se->sync->service_ps;
    counter_add(&se->messages, 1);
    counter_add(&se->requests, from_cores >> message->kind & 1);
    if (message->kind <= LOCK_GRANT_GLOBAL)
        lock_handle(se, message);
    else
        barrier_handle(se, message);
}

static void se_destroy(struct agent *agent)
{
    struct se *se = (struct se *)agent;
    pool_clear(&se->entries);
    pool_clear(&se->waiters);
}

const struct agent_type se_type = {"SE", ROLE_DEVICE, se_handle, se_destroy};

void sync_init(struct sync *sync, const struct net *net, const struct memory *memory,
               const struct shape_config *shape, const struct sync_config *config)
{
    sync->net = net;
    sync->memory = memory;
    sync->unit_cores = shape->unit_cores;
    sync->service_ps = engine_latency_ps(net->engine, config->cycles / config->ghz);
}

struct agent *sync_open_engine(struct sync *sync, uint16_t place)
{
    if (sync->engines[place])
        return sync->engines[place];
    const uint32_t index = place == PLACE_HOST ? sync->net->units : place;
    struct se *se = agent_new(sync->net->engine, &se_type, sizeof *se, index, place);
    if (!se)
        return NULL;
    se->sync = sync;
    se->entries.object_bytes = sizeof(struct entry);
    se->waiters.object_bytes = sizeof(struct waiter);
    se->agent.round_trip_ps = 2 * sync->net->crossbar_ps + sync->service_ps;
    if (engine_add(&se->agent))
        sync->engines[place] = &se->agent;
    return sync->engines[place];
}
