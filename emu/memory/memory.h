/* The units' memory: one address range, and in each unit a node that serves loads and stores. */
#ifndef PIMRT_EMU_MEMORY_MEMORY_H
#define PIMRT_EMU_MEMORY_MEMORY_H

#include "emu/engine/core.h"
#include "emu/memory/cache.h"
#include "emu/memory/dram.h"
#include "emu/memory/heap.h"
#include "emu/memory/spreads.h"
#include "emu/net/net.h"
#include "emu/order/access.h"
#include "emu/order/rules.h"

struct memory_config {
    uint32_t unit_mb;
    enum memory_tech tech;
    double cpu_ns;
    double atomic_ns;
    struct cache_config l1;
};

/* A request's kind is its enum memory_op, and its flags have the size of its access. */
enum {
    MEMORY_WORD_ADDRESS,
    MEMORY_WORD_VALUE,
    MEMORY_WORD_EXPECTED,
    MEMORY_WORD_NOTE,
    MEMORY_WORD_FIELDS
};

static inline struct access memory_access_of(const struct message *request)
{
    return (struct access){request->word[MEMORY_WORD_ADDRESS],
                           request->word[MEMORY_WORD_VALUE],
                           request->word[MEMORY_WORD_EXPECTED],
                           (enum memory_op)request->kind,
                           request->flags & ~(unsigned)MESSAGE_UNORDERED,
                           request->word[MEMORY_WORD_FIELDS]};
}

/* A reply has the request's tag and note. A line's value is the request's own. */
enum {
    REPLY_WORD_VALUE,
    REPLY_WORD_SETTLES /* When the store that it read will have reached all cores. */
};

enum { MEMORY_REPLY = UINT16_MAX, MEMORY_HEADER_BYTES = 8 };

struct memory_node {
    struct agent agent;
    const struct memory *memory;
    counter loads, stores;
    struct crossbar_port port;
    struct spreads spreads;
    struct dram dram;
};

struct unit_memory {
    struct heap heap;
    struct memory_node *node; /* Made with the first data that cores may access. */
};

struct memory {
    struct net *net;
    enum memory_tech tech;
    uint64_t host_way_ps; /* Half of a host core's access. */
    uint64_t spread_ps;   /* 0 unless stores spread. */
    char *base;
    unsigned span_log2; /* Unit u starts u << span_log2 bytes after base. */
    struct unit_memory units[];
};

extern const struct setting memory_settings[];
extern const struct statistic memory_statistics[];
extern const struct agent_type memory_node_type;

const char *memory_message_name(const struct message *message, bool incoming);

/* @return NULL, with errno set, on failure. */
struct memory *memory_new(struct net *net, const struct memory_config *config,
                          const struct order_config *order);
void memory_free(struct memory *memory);

/* Creates the node of @p unit if need be. @return false when the host is out of memory. */
bool memory_open_unit(struct memory *memory, uint32_t unit);

/* The model's address of @p address, which is the same in every run. */
static inline uint64_t memory_address(const struct memory *memory, const void *address)
{
    return (uintptr_t)address - (uintptr_t)memory->base;
}

/* The node that holds the @p bytes at @p address, or NULL if they are not in use. */
static inline const struct memory_node *memory_node_of(const struct memory *memory,
                                                       const void *address, size_t bytes)
{
    const uint64_t unit = memory_address(memory, address) >> memory->span_log2;
    return unit < memory->net->units && heap_holds(&memory->units[unit].heap, address, bytes)
               ? memory->units[unit].node
               : NULL;
}

/* Whether the byte at @p address was handed out and has been freed since. Any thread may ask. */
static inline bool memory_was_freed(const struct memory *memory, const void *address)
{
    const uint64_t unit = memory_address(memory, address) >> memory->span_log2;
    return unit < memory->net->units && heap_has_reached(&memory->units[unit].heap, address, 1) &&
           !heap_holds(&memory->units[unit].heap, address, 1);
}

/* latency.cpu_ns is the whole of a host core's access, so its messages bypass the network. */
static ALWAYS_INLINE void memory_send(const struct memory *memory, struct agent *from,
                                      struct agent *to, uint64_t depart_ps, struct message *message)
{
    message->flags |= MESSAGE_UNORDERED;
    if (from->place == PLACE_HOST || to->place == PLACE_HOST) {
        counter_add(&from->messages, 1);
        message->from = from->id;
        agent_send(from, to, depart_ps + memory->host_way_ps, message);
    } else {
        net_send(memory->net, from, to, depart_ps, message);
    }
}

/* Sends @p access, whose address is the model's. Requests may overtake each other. */
static ALWAYS_INLINE void memory_request(const struct memory *memory, struct agent *from,
                                         uint64_t depart_ps, const struct access *access,
                                         uint32_t tag, uint64_t note)
{
    struct agent *node = &memory->units[access->address >> memory->span_log2].node->agent;
    struct message request = {
        .kind = (uint16_t)access->op,
        .tag = tag,
        .flags = (uint16_t)access->bytes,
        .bytes = (uint16_t)(MEMORY_HEADER_BYTES + (access_writes(access->op) ? access->bytes : 0)),
        .word = {access->address, access->value, access->expected, note},
    };
    if (access->op < MEMORY_READ_LINE && agent_worker(node) == agent_worker(from))
        __builtin_prefetch(memory->base + access->address);
    memory_send(memory, from, node, depart_ps, &request);
}

/*
 * Reads or writes a whole line, for its time alone. A read's reply has TAG_REPLY, and @p echo for
 * its value.
 */
static inline void memory_request_line(const struct memory *memory, struct agent *from,
                                       uint64_t depart_ps, enum memory_op op, uint64_t address,
                                       uint64_t echo)
{
    memory_request(memory, from, depart_ps, &(struct access){address, echo, 0, op, CACHE_LINE},
                   TAG_REPLY, 0);
}

#endif
