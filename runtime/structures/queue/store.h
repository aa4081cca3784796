/*
 * The queue's segments in one vault.
 *
 * A full vault passes the back to the next in turn, and has no memory to note that it did. So the
 * segments that get a value are numbered, and each token says which it is for. A vault that has
 * neither that segment nor the back for it passes the front on in the same way.
 */
#ifndef PIMRT_RUNTIME_STRUCTURES_QUEUE_STORE_H
#define PIMRT_RUNTIME_STRUCTURES_QUEUE_STORE_H

#include "runtime/structures/queue/protocol.h"

struct node {
    struct node *next;
    uint32_t count, taken;
    uint64_t values[];
};

struct segment {
    struct segment *later; /* In this vault. */
    struct node *first, *last;
    uint32_t number;
    uint32_t following; /* The next segment's vault, once this one is closed. */
};

struct store {
    const pim_queue *queue;
    uint32_t vault;
    bool holds[END_COUNT];
    position ends[END_COUNT];    /* Here if it holds that end, else where it last sent it. */
    uint32_t numbers[END_COUNT]; /* Of the segment that each of those is for. */
    /* Ends visit a vault's segments in order, so a list serves for the paper's hash map. */
    struct segment *oldest, *newest;
    struct segment *open; /* The back's; NULL until its first value, so a token needs no memory. */
    uint32_t pushed;      /* To that. */
    struct node *filling; /* The fat node of the batch in hand. */
    struct structure_counters *counters;
};

static inline uint32_t store_next_vault(const struct store *store)
{
    return (store->vault + 1) % store->queue->vaults;
}

/* @return false if the vault is full. */
bool store_append(pim_vault *vault, struct store *store, uint64_t value);

/* Takes the value at the front, which this vault holds. @return 1, or 0 if there is none. */
int store_pop(pim_vault *vault, struct store *store, uint64_t *value);

/*
 * The next vault in turn that the front is neither in nor about to enter, as far as there is one.
 */
uint32_t store_choose_following(const struct store *store, position front);

/* Gives up the back, and closes its segment if that has had a value. */
void store_release_back(struct store *store, uint32_t following);

/* Gives up the front if no value can come for it here. @return Whether it did. */
bool store_release_front(pim_vault *vault, struct store *store);

void store_take_end(struct store *store, enum end end, position at, uint32_t number);

#endif
