/* A skip list's state in one vault. */
#ifndef PIMRT_RUNTIME_STRUCTURES_SKIPLIST_SHARD_H
#define PIMRT_RUNTIME_STRUCTURES_SKIPLIST_SHARD_H

#include "runtime/structures/skiplist/nodes.h"
#include "runtime/structures/skiplist/protocol.h"

enum { SAMPLES = 64, MOST_RETIRED = 64 };

struct partition {
    struct sentinel_room room; /* The sentinel's key is the partition's lowest. */
    uint64_t high;
    int64_t size;
    uint64_t requests; /* Since the last survey. */
    uint64_t sampled;
    uint64_t samples[SAMPLES]; /* The latest keys asked for. */
};

/* A request in flight. */
struct operation {
    enum { IDLE, SEARCHING, LINKING, UNLINKING, FINISHED } phase;
    enum set_op op;
    int result;
    pim_reply_to reply_to;
    uint64_t number; /* In order of starting. */
    struct partition *partition;
    struct node *node;
    uint32_t level;
    struct search search;
};

/* The source of a migration. Keys from low to moved_high have gone, if any_moved. */
struct outflow {
    enum { OUT_NONE, OUT_SENDING, OUT_PUBLISHING } phase;
    pim_service *target;
    struct partition *partition;
    struct partition *parent; /* What it was cut from, which still counts its keys; or NULL. */
    uint64_t low, high, moved_high;
    bool any_moved, target_full;
    uint64_t credit;
};

/* The target of a migration. */
struct inflow {
    pim_service *source;
    uint64_t low;
    struct partition *partition; /* NULL until the first keys come. */
    struct node *spares;         /* One for each key that the source may send. */
    bool full;
    bool finger_valid;
    struct search finger; /* Just after the last key that came. */
};

struct shard {
    const struct skiplist *skiplist;
    uint32_t number;
    uint64_t random;
    uint64_t requests;
    struct structure_counters *counters;

    struct sentinel_room head;
    uint32_t partition_count;
    struct partition *partitions[MOST_PARTITIONS]; /* In key order, then the unused ones. */
    struct partition partition_room[MOST_PARTITIONS];
    struct outflow out;
    struct inflow in;

    uint32_t in_flight;
    bool updating;
    uint64_t started;
    struct operation operations[MOST_OVERLAP];
    uint32_t retired_count;
    struct retired {
        struct node *node;
        uint64_t last_reader; /* No operation with a higher number can reach it. */
    } retired[MOST_RETIRED];

    /* Messages that must wait for operations in flight: a ring, in order of arrival. */
    uint32_t waiting_room, waiting_first, waiting_count;
    pim_message waiting[];
};

static inline struct node *sentinel_of(struct partition *partition)
{
    return (struct node *)&partition->room;
}

/* partitions.c */
struct partition *partition_find(const struct shard *shard, uint64_t key);
/* There must be an unused one. Keys from @p low up that were another's become its own. */
struct partition *partition_open(pim_vault *vault, struct shard *shard, uint64_t low,
                                 uint64_t high);
void partition_close(pim_vault *vault, struct shard *shard, struct partition *partition);
/* Joins the partitions that touch. */
void partitions_coalesce(pim_vault *vault, struct shard *shard);
/* Picks the keys to give away: a start or an end of @p partition. @return false if none will do. */
bool partition_choose(pim_vault *vault, struct partition *partition, enum move_kind kind,
                      uint64_t wanted_share, uint64_t *low, uint64_t *high);

/* operation.c */
void operation_start(pim_vault *vault, struct shard *shard, struct partition *partition,
                     const pim_message *request);
void operation_resume(pim_vault *vault, struct shard *shard, struct operation *operation);

/* migration.c; no operation may be in flight. */
void migration_handle(pim_vault *vault, struct shard *shard, const pim_message *message);
void migration_step(pim_vault *vault, struct shard *shard);

static inline bool migration_forwards(const struct shard *shard, uint64_t key)
{
    const struct outflow *out = &shard->out;
    return out->phase != OUT_NONE && out->any_moved && key >= out->low && key <= out->moved_high;
}

#endif
