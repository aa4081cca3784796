/*
 * A unit's memory node. An access takes effect on arrival, so each word has one order of stores.
 *
 * Where stores spread, the word keeps its old value for each core until a seeded time, which stands
 * for that core's copy. The store is complete when it has reached them all; the word's next store
 * waits.
 */
#include <pimrt/random.h>

#include "emu/memory/memory.h"
#include "emu/memory/shared_word.h"

enum { SETTLED = MEMORY_REPLY - 1 }; /* The node's reminder that a store has reached every core. */

/* A spreading store is its request, with these words in place of its operands. */
enum { SPREAD_OLD = MEMORY_WORD_VALUE, SPREAD_READ = MEMORY_WORD_EXPECTED };

static ALWAYS_INLINE void reply(struct memory_node *node, const struct message *request,
                                uint64_t depart_ps, uint64_t value, uint64_t settles_ps)
{
    const bool is_line = request->kind == MEMORY_READ_LINE;
    struct message answer = {
        .kind = MEMORY_REPLY,
        .tag = request->tag,
        .bytes = (uint16_t)(MEMORY_HEADER_BYTES + (is_line ? CACHE_LINE
                                                   : access_reads(request->kind)
                                                       ? memory_access_of(request).bytes
                                                       : 0)),
        .word = {[REPLY_WORD_VALUE] = value,
                 [REPLY_WORD_SETTLES] = settles_ps,
                 [MEMORY_WORD_NOTE] = request->word[MEMORY_WORD_NOTE]},
    };
    memory_send(node->memory, &node->agent, node->agent.engine->agents[request->from], depart_ps,
                &answer);
}

/* Counts an access and charges the DRAM for it. @return When it is done. */
static ALWAYS_INLINE uint64_t occupy(struct memory_node *node, const struct message *message)
{
    struct agent *agent = &node->agent;
    counter_add(&node->loads, access_reads(message->kind));
    counter_add(&node->stores, access_writes(message->kind));
    if (agent->engine->agents[message->from]->place == PLACE_HOST)
        return agent->now_ps;
    return dram_access(&node->dram, net_admit(node->memory->net, &node->port, agent, message),
                       message->word[MEMORY_WORD_ADDRESS], access_writes(message->kind));
}

/* Performs the request in @p store, which then stands for the store while it spreads. */
static void start_spreading(struct memory_node *node, struct message *store)
{
    const struct access access = memory_access_of(store);
    char *base = node->memory->base;
    store->arrival_ps = occupy(node, store) + node->memory->spread_ps; /* When it has settled. */
    store->word[SPREAD_OLD] =
        shared_load(base + access_word(&access), sizeof(uint64_t), memory_order_relaxed);
    store->word[SPREAD_READ] = shared_perform(&access, base + access.address);
    agent_remind(
        &node->agent, store->arrival_ps,
        &(struct message){.kind = SETTLED, .word = {[MEMORY_WORD_ADDRESS] = access.address}});
}

static void settle(struct memory_node *node, struct spread_word **link)
{
    struct message *store = &(*link)->store;
    reply(node, store, node->agent.now_ps, store->word[SPREAD_READ], 0);
    if (spreads_advance(&node->spreads, link))
        start_spreading(node, store);
}

/* @return false when the host is out of memory. */
static bool start_or_hold(struct memory_node *node, struct spread_word **link,
                          const struct message *request, uint64_t word)
{
    if (*link)
        return spreads_hold(&node->spreads, *link, request);
    if (!spreads_add(&node->spreads, link, word))
        return false;
    (*link)->store = *request;
    start_spreading(node, &(*link)->store);
    return true;
}

/*
 * Half of the copies are reached at once, so that there is often a long time in which cores
 * disagree.
 */
static bool has_reached(const struct memory_node *node, const struct message *spread, agent_id core)
{
    uint64_t random = pim_random_stream(node->agent.engine->config.seed ^ spread->arrival_ps, core);
    const uint64_t ahead_ps = pim_random_below(&random, (uint32_t)node->memory->spread_ps);
    return core == spread->from || pim_random(&random) % 2 ||
           node->agent.now_ps + ahead_ps >= spread->arrival_ps;
}

/* @return false if the access is an ordinary one after all. */
static bool handle_spreading(struct memory_node *node, const struct message *message,
                             const struct access *access)
{
    struct spread_word **link = spreads_find(&node->spreads, access_word(access));
    const struct message *store = link && *link ? &(*link)->store : NULL;
    if (message->kind == SETTLED && store) {
        settle(node, link);
    } else if (access->op >= MEMORY_READ_LINE || (access->op == MEMORY_LOAD && !store)) {
        return false;
    } else if (access->op != MEMORY_LOAD) {
        if (!link || !start_or_hold(node, link, message, access_word(access)))
            engine_fail(node->agent.engine, PIM_ENOMEM,
                        "the host has no memory for spreading stores");
    } else if (has_reached(node, store, message->from)) {
        reply(node, message, occupy(node, message),
              shared_perform(access, node->memory->base + access->address), store->arrival_ps);
    } else {
        reply(node, message, occupy(node, message), access_read(access, &store->word[SPREAD_OLD]),
              0);
    }
    return true;
}

static void node_handle(struct agent *agent, const struct message *message)
{
    struct memory_node *node = (struct memory_node *)agent;
    const struct access access = memory_access_of(message);
    if (UNLIKELY(node->memory->spread_ps) && handle_spreading(node, message, &access))
        return;
    const uint64_t value = access.op < MEMORY_READ_LINE
                               ? shared_perform(&access, node->memory->base + access.address)
                               : access.value;
    const uint64_t done_ps = occupy(node, message);
    if (access.op != MEMORY_WRITE_LINE)
        reply(node, message, done_ps, value, 0);
}

static void node_destroy(struct agent *agent)
{
    spreads_free(&((struct memory_node *)agent)->spreads);
}

const struct agent_type memory_node_type = {"memory", ROLE_DEVICE, node_handle, node_destroy,
                                            memory_message_name};
