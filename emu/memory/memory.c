#include "emu/memory/memory.h"

#include <stdlib.h>

#define AT(field) offsetof(struct memory_config, field)

enum { WORD_ADDRESS, WORD_VALUE, HEADER_BYTES = 8 };

static const struct {
    uint16_t out, back;
} data_bytes[] = {
    [MEMORY_LOAD] = {0, sizeof(uint64_t)},
    [MEMORY_STORE] = {sizeof(uint64_t), 0},
    [MEMORY_SWAP] = {sizeof(uint64_t), sizeof(uint64_t)},
    [MEMORY_READ_LINE] = {0, CACHE_LINE},
    [MEMORY_WRITE_LINE] = {CACHE_LINE, 0},
};

static const char *const technologies[] = {"hbm", "hmc", "ddr4", NULL};

const struct setting memory_settings[] = {
    {"unit.memory_mb", SETTING_COUNT, AT(unit_mb), "4096", 1, 65536, NULL,
     "Memory in each unit; the host pays only for what is touched"},
    {"memory.tech", SETTING_CHOICE, AT(tech), "hbm", 0, 0, technologies, "The units' DRAM"},
    {"latency.cpu_ns", SETTING_REAL, AT(cpu_ns), "90", 0, 1e9, NULL,
     "A host core's access to memory, there and back"},
    {"latency.atomic_ns", SETTING_REAL, AT(atomic_ns), "90", 0, 1e9, NULL,
     "A host core's atomic operation on a cache line"},
    {"l1.kb", SETTING_COUNT, AT(l1.kb), "16", 1, 65536, NULL,
     "Each core's cache for private and read-only data"},
    {"l1.ways", SETTING_COUNT, AT(l1.ways), "2", 1, 16, NULL, "Its associativity"},
    {"l1.cycles", SETTING_COUNT, AT(l1.cycles), "4", 0, 1e6, NULL, "An access to it"},
    {0},
};

const struct statistic memory_statistics[] = {
    {"memory.loads", &memory_node_type, offsetof(struct memory_node, loads), FOLD_SUM,
     "Loads that the units' memory served"},
    {"memory.stores", &memory_node_type, offsetof(struct memory_node, stores), FOLD_SUM,
     "Stores that the units' memory served"},
    {0},
};

/* latency.cpu_ns is the whole of a host core's access, so its messages bypass the network. */
static ALWAYS_INLINE void send(const struct memory *memory, struct agent *from, struct agent *to,
                               uint64_t depart_ps, struct message *message)
{
    if (from->place == PLACE_HOST || to->place == PLACE_HOST) {
        counter_add(&from->messages, 1);
        message->from = from->id;
        agent_send(from, to, depart_ps + memory->host_way_ps, message);
    } else {
        net_send(memory->net, from, to, depart_ps, message);
    }
}

void memory_request(const struct memory *memory, struct agent *from, uint64_t depart_ps,
                    enum memory_op op, uint64_t address, uint64_t value)
{
    struct message request = {
        .kind = (uint16_t)op,
        .bytes = HEADER_BYTES + data_bytes[op].out,
        .word = {[WORD_ADDRESS] = address, [WORD_VALUE] = value},
    };
    struct agent *node = &memory->units[address >> memory->span_log2].node->agent;
    if (op < MEMORY_READ_LINE && agent_worker(node) == agent_worker(from))
        __builtin_prefetch(memory->base + address);
    send(memory, from, node, depart_ps, &request);
}

/* An access takes effect on arrival, so the node's order is the one order that all cores see. */
static void node_handle(struct agent *agent, const struct message *message)
{
    struct memory_node *node = (struct memory_node *)agent;
    struct agent *from = agent->engine->agents[message->from];
    const enum memory_op op = (enum memory_op)message->kind;
    const uint64_t address = message->word[WORD_ADDRESS];
    const bool reads = data_bytes[op].back, writes = data_bytes[op].out;
    struct message reply = {.kind = MEMORY_REPLY,
                            .tag = TAG_REPLY,
                            .bytes = HEADER_BYTES + data_bytes[op].back,
                            .word = {message->word[WORD_VALUE]}};

    if (op == MEMORY_LOAD || op == MEMORY_SWAP)
        memcpy(&reply.word[0], node->memory->base + address, sizeof(uint64_t));
    if (op == MEMORY_STORE || op == MEMORY_SWAP)
        memcpy(node->memory->base + address, &message->word[WORD_VALUE], sizeof(uint64_t));
    counter_add(&node->loads, reads);
    counter_add(&node->stores, writes);
    uint64_t done_ps = agent->now_ps;
    if (from->place != PLACE_HOST)
        done_ps =
            dram_access(&node->dram, net_admit(node->memory->net, &node->port, agent, message),
                        address, writes);
    if (op != MEMORY_WRITE_LINE)
        send(node->memory, agent, from, done_ps, &reply);
}

const struct agent_type memory_node_type = {"memory", ROLE_DEVICE, node_handle, NULL};

struct memory *memory_new(struct net *net, const struct memory_config *config)
{
    const uint64_t capacity = (uint64_t)config->unit_mb << 20;
    const size_t span = heap_span(capacity, net->units);
    struct memory *memory = calloc(1, sizeof *memory + net->units * sizeof(struct unit_memory));
    if (!memory)
        return NULL;
    memory->net = net;
    memory->tech = config->tech;
    memory->host_way_ps = engine_latency_ps(net->engine, config->cpu_ns / 2);
    memory->span_log2 = (unsigned)__builtin_ctzll(span);
    memory->base = heap_reserve(span * net->units);
    if (!memory->base) {
        free(memory);
        return NULL;
    }
    for (uint32_t unit = 0; unit < net->units; unit++) {
        memory->units[unit].heap.base = memory->base + unit * span;
        memory->units[unit].heap.capacity = capacity < span ? (size_t)capacity : span;
    }
    return memory;
}

void memory_free(struct memory *memory)
{
    if (memory)
        heap_unreserve(memory->base, (size_t)memory->net->units << memory->span_log2);
    free(memory);
}

bool memory_open_unit(struct memory *memory, uint32_t unit)
{
    struct net *net = memory->net;
    if (memory->units[unit].node)
        return true;
    struct memory_node *node =
        net_connect_units(net)
            ? agent_new(net->engine, &memory_node_type, sizeof *node, unit, (uint16_t)unit)
            : NULL;
    if (!node)
        return false;
    node->memory = memory;
    dram_init(&node->dram, net->engine, memory->tech);
    node->agent.round_trip_ps = 2 * net->crossbar_ps + node->dram.latency_ps[true];
    node->agent.memory = memory->units[unit].heap.base;
    node->agent.memory_bytes = memory->units[unit].heap.capacity;
    if (!engine_add(&node->agent))
        return false;
    memory->units[unit].node = node;
    return true;
}
