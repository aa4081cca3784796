/* An SE's state: the Synchronization Table and its waiting lists. */
#ifndef PIMRT_EMU_SE_TABLE_H
#define PIMRT_EMU_SE_TABLE_H

#include "emu/se/se.h"

enum { TABLE_BUCKETS = 256 };

/* Kept apart in the table, so that a destroyed variable's last message cannot meet its successor.
 */
enum primitive { PRIMITIVE_LOCK, PRIMITIVE_UNIT_BARRIER, PRIMITIVE_BARRIER };

struct waiter {
    struct waiter *next;
    agent_id agent; /* A core on a local list, an SE on a global one. */
    agent_id core;  /* On a global list: as SYNC_CORE. */
};

/* Served in order of arrival. */
struct waiting_list {
    struct waiter *first, *last;
};

struct entry {
    struct entry *next;
    uint64_t key;
    struct waiting_list local, global;
    uint32_t expected, arrived; /* Of a barrier. */
};

struct se {
    struct agent agent;
    const struct sync *sync;
    uint64_t free_ps; /* When it has served all messages so far; its answers leave then. */
    counter requests, messages;
    struct pool entries, waiters;
    struct entry *buckets[TABLE_BUCKETS];
};

/* The link that points to the variable's entry, or to NULL where that would go. */
static inline struct entry **table_find(struct se *se, uint64_t address, enum primitive primitive)
{
    const uint64_t key = address | primitive;
    struct entry **link = &se->buckets[key * UINT64_C(0x9e3779b97f4a7c15) >> 56];
    while (*link && (*link)->key != key)
        link = &(*link)->next;
    return link;
}

/* Takes from one of the SE's pools. @return NULL, having failed the machine, if out of memory. */
static inline void *table_take(struct se *se, struct pool *pool)
{
    void *object = pool_take(pool);
    if (UNLIKELY(!object))
        engine_fail(se->agent.engine, PIM_ENOMEM, "the host has no memory for an SE's table");
    return object;
}

static inline struct entry *table_reserve(struct se *se, struct entry **link, uint64_t address,
                                          enum primitive primitive)
{
    *link = table_take(se, &se->entries);
    if (*link)
        **link = (struct entry){.key = address | primitive};
    return *link;
}

static inline void table_release(struct se *se, struct entry **link)
{
    struct entry *entry = *link;
    *link = entry->next;
    pool_give(&se->entries, entry);
}

static inline void waiting_add(struct se *se, struct waiting_list *list, agent_id agent,
                               agent_id core)
{
    struct waiter *waiter = table_take(se, &se->waiters);
    if (UNLIKELY(!waiter))
        return;
    *waiter = (struct waiter){.agent = agent, .core = core};
    *(list->first ? &list->last->next : &list->first) = waiter;
    list->last = waiter;
}

static inline struct waiter waiting_take(struct se *se, struct waiting_list *list)
{
    const struct waiter waiter = *list->first;
    pool_give(&se->waiters, list->first);
    list->first = waiter.next;
    return waiter;
}

static inline struct agent *se_master(const struct se *se, uint64_t address)
{
    return se->sync->engines[address >> se->sync->memory->span_log2];
}

static ALWAYS_INLINE void se_send(struct se *se, agent_id to, enum sync_op op, uint64_t address,
                                  uint64_t info, uint64_t core)
{
    sync_send(se->sync, &se->agent, se->agent.engine->agents[to], se->free_ps, op, address, info,
              core);
}

void lock_handle(struct se *se, const struct message *message);
void barrier_handle(struct se *se, const struct message *message);

#endif
