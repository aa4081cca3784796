/*
 * The sequential skip list in one vault. All of the vault's partitions are on it, each behind a
 * sentinel of full height that holds its lowest key and comes before a real node with that key.
 *
 * An operation advances one memory access at a time, so that several can be in flight.
 */
#ifndef PIMRT_RUNTIME_STRUCTURES_SKIPLIST_NODES_H
#define PIMRT_RUNTIME_STRUCTURES_SKIPLIST_NODES_H

#include "runtime/structures/set.h"

enum { MAX_HEIGHT = 26 };

struct node {
    uint64_t key;
    uint32_t height;
    bool is_sentinel;
    struct node *next[];
};

#define NODE_BYTES(height) (sizeof(struct node) + (height) * sizeof(struct node *))

/* Room for a sentinel, so that a full vault can still split a partition. */
struct sentinel_room {
    _Alignas(struct node) unsigned char bytes[NODE_BYTES(MAX_HEIGHT)];
};

/* A search for the first node whose key is not below a given one. */
struct search {
    uint64_t key;
    int32_t level; /* -1 once it has reached the bottom. */
    struct node *at;
    struct node *stop;               /* The last node read that is not below the key, or NULL. */
    struct node *before[MAX_HEIGHT]; /* On each level that it has left, the node before that. */
};

static inline struct node *sentinel_init(struct sentinel_room *room, uint64_t key)
{
    struct node *node = memset(room, 0, sizeof *room);
    node->key = key;
    node->height = MAX_HEIGHT;
    node->is_sentinel = true;
    return node;
}

/* A node of random height, or NULL if the vault is full. */
struct node *node_new(pim_vault *vault, uint64_t *random);
void node_free(pim_vault *vault, struct node *node);

static inline void search_start(struct search *search, struct node *sentinel, uint64_t key)
{
    search->key = key;
    search->level = MAX_HEIGHT - 1;
    search->at = sentinel;
    search->stop = NULL;
}

/* Reads one more node. @return false, having read none, when the search is over. */
static inline bool search_step(struct search *search)
{
    for (; search->level >= 0; search->level--) {
        struct node *next = search->at->next[search->level];
        if (next && next != search->stop) {
            *(next->key < search->key ? &search->at : &search->stop) = next;
            return true;
        }
        search->before[search->level] = search->at;
    }
    return false;
}

/* Whether the search has met the key, on any level. */
static inline bool search_found(const struct search *search)
{
    return search->stop && search->stop->key == search->key;
}

static inline void node_link(struct search *search, struct node *node, uint32_t level)
{
    node->next[level] = search->before[level]->next[level];
    search->before[level]->next[level] = node;
}

static inline void node_unlink(struct search *search, const struct node *node, uint32_t level)
{
    search->before[level]->next[level] = node->next[level];
}

/* The rest do a whole job at once, and charge for it. No operation may be in flight. */
void search_run(pim_vault *vault, struct search *search, struct node *sentinel, uint64_t key);

/* Links @p node where @p search ended, and moves the search past it, ready for a larger key. */
void nodes_append(pim_vault *vault, struct search *search, struct node *node);

void nodes_insert_sentinel(pim_vault *vault, struct node *head, struct node *sentinel);
void nodes_remove_sentinel(pim_vault *vault, struct node *head, const struct node *sentinel);

/* The node after @p node on @p level, or NULL at the end of its partition. */
static inline struct node *node_next(const struct node *node, uint32_t level)
{
    struct node *next = node->next[level];
    return next && !next->is_sentinel ? next : NULL;
}

/* Removes and frees the first node of a partition. @return Its key. */
uint64_t nodes_take_first(pim_vault *vault, struct node *sentinel);

/*
 * Finds a key near the middle of a partition, and above its first.
 * @return false if there is none.
 */
bool nodes_middle(pim_vault *vault, const struct node *sentinel, uint64_t *key);

/* How many nodes of a partition reach @p level. */
uint64_t nodes_count(pim_vault *vault, const struct node *sentinel, uint32_t level);

#endif
