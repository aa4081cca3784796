/*
 * The PIM-managed skip list of "PIM-Managed Concurrent Data Structures", section 4.2.
 *
 * A shard is its service in one vault. The keeper is a service on the host, which publishes the
 * directory, answers for all CPUs, and orders one migration at a time. docs/structures.md draws it.
 */
#ifndef PIMRT_RUNTIME_STRUCTURES_SKIPLIST_PROTOCOL_H
#define PIMRT_RUNTIME_STRUCTURES_SKIPLIST_PROTOCOL_H

#include "runtime/structures/set.h"
#include "runtime/structures/skiplist/directory.h"

enum {
    MOST_FIRST_PARTITIONS = 32, /* In one shard. */
    MOST_PARTITIONS = MOST_FIRST_PARTITIONS + 16,
    WRONG_SHARD = 2, /* In place of a request's result. */
    SHARE_ONE = 1024,
};

/* Messages beyond the requests of enum set_op, with what their words hold. */
enum skiplist_op {
    /* Keeper to shard */
    OP_SURVEY = SET_CONTAINS + 1,
    OP_RESET,     /* The counts of requests are out of date. */
    OP_MOVE,      /* partition's low key, target shard, enum move_kind, wanted share of its load */
    OP_PUBLISHED, /* The acknowledgement of all CPUs. */
    /* Shard to keeper */
    OP_CHECK,  /* It has served another interval of requests. */
    OP_REPORT, /* partition's low key, keys, requests */
    OP_MOVED,  /* low key, high key */
    OP_DONE,   /* It starts from the target, and the source passes it on. */
    /* A shard to itself */
    OP_FETCHED, /* the operation's slot */
    /* Between the two ends of a migration */
    OP_BEGIN,  /* source shard, low key */
    OP_CREDIT, /* more keys that the target has room for, whether it will grant no more */
    OP_LAST,   /* high key */
    OP_END,
    OP_KEYS, /* Plus their number: that many keys, ascending. */
};

enum move_kind { MOVE_FOR_LOAD, MOVE_FOR_SIZE, MOVE_TO_MERGE };

/* Fixed once the skip list is made, but for the directory. */
struct skiplist {
    struct structure *structure; /* Whose body this is. */
    struct structures_config config;
    pim_service *keeper;
    uint32_t shard_count;
    struct directory directory;
    pim_service *shards[];
};

static inline void skiplist_send(pim_vault *vault, pim_service *to, enum skiplist_op op,
                                 uint64_t first, uint64_t second)
{
    pim_vault_send(vault, to, &(pim_message){.op = (uint16_t)op, .word = {first, second}});
}

/* These make the service and its state. @return NULL with the last error set. */
pim_service *keeper_new(struct skiplist *skiplist);
pim_service *shard_new(struct skiplist *skiplist, uint32_t number, unsigned vault);

/* At rest: adds ascending keys, all of which the shard has. @return 0 or PIM_ENOMEM. */
int shard_load(pim_service *shard, const uint64_t *keys, size_t count);

/* At rest: visits the keys of the partition that starts at @p low. */
int shard_each(pim_service *shard, uint64_t low, value_visitor *visit, void *arg);

#endif
