/*
 * The segmented FIFO queue of "PIM-Managed Concurrent Data Structures", section 5.1.
 *
 * Each end of the queue is a token that one vault holds at a time. A vault that lacks the end that
 * a request wants says where it last sent it, and cores share what they learn.
 *
 * A rejected request keeps no place in line, and could lose the race for the token every time. So
 * a core that is rejected again has its request forwarded. That follows the token's own path, on
 * which messages keep their order.
 */
#ifndef PIMRT_RUNTIME_STRUCTURES_QUEUE_PROTOCOL_H
#define PIMRT_RUNTIME_STRUCTURES_QUEUE_PROTOCOL_H

#include <pimrt/queue.h>

#include "runtime/structures/structure.h"

enum end { BACK, FRONT, END_COUNT };

enum queue_op {
    OP_PUSH = BACK,
    OP_POP = FRONT,
    OP_TAKE_BACK,
    OP_TAKE_FRONT,
};

/* A request's words: for a push, the value and the core's position of the front. */
enum { REQUEST_VALUE, REQUEST_FRONT, REQUEST_REJECTIONS };

/* One rejection is the ordinary price of a hand-over. A second means that a race was lost. */
enum { MOST_REJECTIONS = 2 };

/* A token's words. The back's may bring a push, if so many vaults have had no room for that. */
enum { TOKEN_POSITION = REQUEST_REJECTIONS, TOKEN_NUMBER_AND_FULL };

/* A reply's words. */
enum { REPLY_RESULT, REPLY_VALUE, REPLY_POSITION, WRONG_VAULT = 2 };

/*
 * Where an end is, in one word that a core can compare and swap: the segment's id, its vault, and
 * the following segment's vault, which is the same until that is known. The id rises at every
 * hand-over, so the two ends' ids part when they cross different numbers of full vaults.
 */
typedef uint64_t position;

enum { VAULT_BITS = 12, VAULT_MASK = (1 << VAULT_BITS) - 1 };

_Static_assert(MAX_VAULTS <= 1 << VAULT_BITS && SEGMENT_ID_BITS + 2 * VAULT_BITS == 64,
               "a position is one word");

/* The id wraps here, by falling off the top of the word. */
static inline position position_make(uint64_t segment, uint32_t vault, uint32_t following)
{
    return segment << 2 * VAULT_BITS | (uint64_t)(following ^ vault) << VAULT_BITS | vault;
}

static inline uint64_t position_segment(position at)
{
    return at >> 2 * VAULT_BITS;
}

static inline uint32_t position_vault(position at)
{
    return at & VAULT_MASK;
}

static inline uint32_t position_following(position at)
{
    return (at >> VAULT_BITS ^ at) & VAULT_MASK;
}

/*
 * Serial-number arithmetic: right while the two are under 2^39 segments apart. Within a segment,
 * the position that knows the following vault is the newer.
 */
static inline bool position_is_newer(position at, position than)
{
    return (int64_t)(at - than) > 0;
}

struct pim_queue {
    struct structure structure;
    pim_service **services; /* By vault. This table is its body. */
    uint32_t segment_length;
    bool fat_nodes;
    uint32_t vaults;
    struct {
        _Alignas(NO_SHARING) _Atomic position at;
    } ends[END_COUNT]; /* In the host's memory: the newest that any core has learnt. */
};

/* The queue's service in @p vault, holding both ends if they start there; NULL on failure. */
pim_service *queue_service_new(pim_queue *queue, uint32_t vault, position start);

/* These two are for a machine at rest. @return As the public calls. */
int queue_segments_load(pim_queue *queue, const uint64_t *values, size_t count);
int queue_segments_each(const pim_queue *queue, value_visitor *visit, void *arg);

#endif
