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

static struct letter **find_word(struct inbox *inbox, const struct access *access)
{
    struct letter **link = &inbox->first;
    while (*link && (*link)->message.word[MEMORY_WORD_ADDRESS] / sizeof(uint64_t) !=
                        access->address / sizeof(uint64_t))
        link = &(*link)->next;
    return link;
}

static void keep(struct memory_node *node, struct inbox *inbox, const struct message *message)
{
    if (!inbox_append(inbox, message))
        engine_fail(node->agent.engine, PIM_ENOMEM, "the host has no memory for spreading stores");
}

static void start_spreading(struct memory_node *node, const struct message *request)
{
    const struct access access = memory_access_of(request);
    char *base = node->memory->base;
    struct message spread = *request;
    spread.word[SPREAD_OLD] =
        shared_load(base + access_word(&access), sizeof(uint64_t), memory_order_relaxed);
    spread.word[SPREAD_READ] = shared_perform(&access, base + access.address);
    spread.arrival_ps = occupy(node, request) + node->memory->spread_ps; /* When it has settled. */
    keep(node, &node->spreading, &spread);
    agent_remind(
        &node->agent, spread.arrival_ps,
        &(struct message){.kind = SETTLED, .word = {[MEMORY_WORD_ADDRESS] = access.address}});
}

static void settle(struct memory_node *node, const struct access *access)
{
    struct letter **link = find_word(&node->spreading, access);
    if (!*link)
        return;
    reply(node, &(*link)->message, node->agent.now_ps, (*link)->message.word[SPREAD_READ], 0);
    inbox_remove(&node->spreading, link);
    if (*(link = find_word(&node->held, access))) {
        start_spreading(node, &(*link)->message);
        inbox_remove(&node->held, link);
    }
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
static COLD bool handle_spreading(struct memory_node *node, const struct message *message,
                                  const struct access *access)
{
    const struct letter *spread = *find_word(&node->spreading, access);
    if (message->kind == SETTLED) {
        settle(node, access);
    } else if (access->op >= MEMORY_READ_LINE || (access->op == MEMORY_LOAD && !spread)) {
        return false;
    } else if (access->op != MEMORY_LOAD && spread) {
        keep(node, &node->held, message);
    } else if (access->op != MEMORY_LOAD) {
        start_spreading(node, message);
    } else if (has_reached(node, &spread->message, message->from)) {
        reply(node, message, occupy(node, message),
              shared_perform(access, node->memory->base + access->address),
              spread->message.arrival_ps);
    } else {
        reply(node, message, occupy(node, message),
              access_read(access, &spread->message.word[SPREAD_OLD]), 0);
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
    inbox_clear(&((struct memory_node *)agent)->spreading);
    inbox_clear(&((struct memory_node *)agent)->held);
}

const struct agent_type memory_node_type = {"memory", ROLE_DEVICE, node_handle, node_destroy,
                                            memory_message_name};
