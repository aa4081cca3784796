/* The units' memory: one address range, and in each unit a node that serves loads and stores. */
#ifndef PIMRT_EMU_MEMORY_MEMORY_H
#define PIMRT_EMU_MEMORY_MEMORY_H

#include "emu/engine/core.h"
#include "emu/memory/cache.h"
#include "emu/memory/dram.h"
#include "emu/memory/heap.h"
#include "emu/net/net.h"

struct memory_config {
    uint32_t unit_mb;
    enum memory_tech tech;
    double cpu_ns;
    double atomic_ns;
    struct cache_config l1;
};

enum memory_op {
    MEMORY_LOAD,
    MEMORY_STORE,
    MEMORY_SWAP,
    MEMORY_READ_LINE,  /* For a cache or an SE, which needs only the time that it takes. */
    MEMORY_WRITE_LINE, /* Likewise, and with no reply. */
};

enum { MEMORY_REPLY = UINT16_MAX };

struct memory_node {
    struct agent agent;
    const struct memory *memory;
    counter loads, stores;
    struct crossbar_port port;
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
    char *base;
    unsigned span_log2; /* Unit u starts u << span_log2 bytes after base. */
    struct unit_memory units[];
};

extern const struct setting memory_settings[];
extern const struct statistic memory_statistics[];
extern const struct agent_type memory_node_type;

/* @return NULL, with errno set, on failure. */
struct memory *memory_new(struct net *net, const struct memory_config *config);
void memory_free(struct memory *memory);

/* Creates the node of @p unit if need be. @return false when the host is out of memory. */
bool memory_open_unit(struct memory *memory, uint32_t unit);

/* The model's address of @p address, which is the same in every run. */
static inline uint64_t memory_address(const struct memory *memory, const void *address)
{
    return (uintptr_t)address - (uintptr_t)memory->base;
}

/* The node that holds the @p bytes at @p address, or NULL if they were not handed out. */
static inline const struct memory_node *memory_node_of(const struct memory *memory,
                                                       const void *address, size_t bytes)
{
    const uint64_t unit = memory_address(memory, address) >> memory->span_log2;
    return unit < memory->net->units && heap_holds(&memory->units[unit].heap, address, bytes)
               ? memory->units[unit].node
               : NULL;
}

/*
 * Sends a request for the model's @p address. The reply has MEMORY_REPLY and TAG_REPLY, and in its
 * first word the word that was read, or else @p value.
 */
void memory_request(const struct memory *memory, struct agent *from, uint64_t depart_ps,
                    enum memory_op op, uint64_t address, uint64_t value);

#endif
