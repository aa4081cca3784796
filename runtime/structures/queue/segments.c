/*
 * The queue's segments in one vault.
 *
 * A full vault passes the back to the next in turn, and has no memory to note that it did. So the
 * segments that get a value are numbered, and each token says which it is for. A vault that has
 * neither that segment nor the back for it passes the front on in the same way.
 */
#include <stdlib.h>

#include "runtime/structures/queue/protocol.h"

enum { FAT_VALUES = 6 };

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
    struct structure_counters counters;
};

static size_t node_bytes(const struct store *store)
{
    return sizeof(struct node) + (store->queue->fat_nodes ? FAT_VALUES : 1) * sizeof(uint64_t);
}

static bool open_segment(pim_vault *vault, struct store *store)
{
    store->open = pim_vault_alloc(vault, sizeof *store->open);
    if (!store->open)
        return false;
    store->open->number = store->numbers[BACK];
    store->open->following = store->vault;
    *(store->oldest ? &store->newest->later : &store->oldest) = store->open;
    store->newest = store->open;
    counter_add(&store->counters.segments, 1);
    return true;
}

/* A node costs one write; the segment's own fields stay in the core's cache. */
static bool append(pim_vault *vault, struct store *store, uint64_t value)
{
    struct node *node = store->filling;
    if (!node) {
        if (!(node = pim_vault_alloc(vault, node_bytes(store))))
            return false;
        if (!store->open && !open_segment(vault, store)) {
            pim_vault_free(vault, node, node_bytes(store));
            return false;
        }
        struct segment *segment = store->open;
        pim_vault_charge(vault, 1);
        /* The segment may have drained, and its last node gone, while it still takes values. */
        *(segment->first ? &segment->last->next : &segment->first) = node;
        segment->last = node;
    }
    node->values[node->count++] = value;
    store->filling = store->queue->fat_nodes && node->count < FAT_VALUES ? node : NULL;
    store->pushed++;
    return true;
}

/*
 * The next vault in turn that the front is neither in nor about to enter, as far as there is one.
 */
static uint32_t choose_following(const struct store *store, position front)
{
    const uint32_t vaults = store->queue->vaults;
    if (store->holds[FRONT])
        front = store->ends[FRONT];
    for (uint32_t step = 1; step <= vaults; step++) {
        const uint32_t vault = (store->vault + step) % vaults;
        if (vault != position_vault(front) && vault != position_following(front))
            return vault;
    }
    return position_vault(front) + 1 < vaults ? position_vault(front) + 1 : 0;
}

/* Gives up @p end to the next segment, in @p following. */
static void release_end(struct store *store, enum end end, uint32_t following)
{
    store->holds[end] = false;
    store->ends[end] = position_make(position_segment(store->ends[end]) + 1, following, following);
}

static uint32_t next_vault(const struct store *store)
{
    return (store->vault + 1) % store->queue->vaults;
}

/* Gives up the back, and closes its segment if that has had a value. */
static void release_back(struct store *store, uint32_t following)
{
    if (store->open) {
        store->open->following = following;
        store->numbers[BACK]++;
    }
    release_end(store, BACK, following);
    store->open = NULL;
    store->filling = NULL;
    store->pushed = 0;
}

/* Gives up the front if no value can come for it here. @return Whether it did. */
static bool release_front(pim_vault *vault, struct store *store)
{
    struct segment *segment = store->oldest;
    if (!store->holds[FRONT])
        return false;
    if (!segment || segment->number != store->numbers[FRONT]) {
        if (store->holds[BACK] && store->numbers[BACK] == store->numbers[FRONT])
            return false;
        release_end(store, FRONT, next_vault(store));
        return true;
    }
    if (segment->first || segment == store->open)
        return false;
    release_end(store, FRONT, segment->following);
    store->numbers[FRONT]++;
    store->oldest = segment->later;
    pim_vault_free(vault, segment, sizeof *segment);
    return true;
}

static void take_end(struct store *store, enum end end, position at, uint32_t number)
{
    store->holds[end] = true;
    store->ends[end] = at;
    store->numbers[end] = number;
}

/* Sends an end that was released. With @p full above 0, @p token is the push that goes along. */
static void send_end(pim_vault *vault, const struct store *store, enum end end, pim_message token,
                     uint32_t full)
{
    token.op = end == BACK ? OP_TAKE_BACK : OP_TAKE_FRONT;
    token.word[TOKEN_POSITION] = store->ends[end];
    token.word[TOKEN_NUMBER_AND_FULL] = (uint64_t)store->numbers[end] << 32 | full;
    pim_vault_send(vault, store->queue->services[position_vault(store->ends[end])], &token);
}

static void settle_front(pim_vault *vault, struct store *store)
{
    if (release_front(vault, store))
        send_end(vault, store, FRONT, (pim_message){0}, 0);
}

static void answer(pim_vault *vault, const struct store *store, enum end end,
                   const pim_message *request, int result, uint64_t value)
{
    const pim_message reply = {.word = {[REPLY_RESULT] = result_to_word(result),
                                        [REPLY_VALUE] = value,
                                        [REPLY_POSITION] = store->ends[end]}};
    pim_vault_reply(vault, request->reply_to, &reply);
}

/* Serves a push that @p full vaults have had no room for. */
static void push(pim_vault *vault, struct store *store, const pim_message *request, uint32_t full)
{
    const bool stored = append(vault, store, request->word[REQUEST_VALUE]);
    if (!stored && full + 1 < store->queue->vaults) {
        release_back(store, next_vault(store));
        send_end(vault, store, BACK, *request, full + 1);
        settle_front(vault, store);
        return;
    }
    if (store->pushed == store->queue->segment_length) {
        release_back(store, choose_following(store, request->word[REQUEST_FRONT]));
        send_end(vault, store, BACK, (pim_message){0}, 0);
    }
    answer(vault, store, BACK, request, stored ? 0 : PIM_ENOMEM, 0);
}

static int pop(pim_vault *vault, struct store *store, uint64_t *value)
{
    /* The front's segment is the oldest here. It is empty only if it is also the back's. */
    struct segment *segment = store->oldest;
    struct node *node = segment ? segment->first : NULL;
    if (!node)
        return 0;
    pim_vault_charge(vault, node->taken == 0);
    *value = node->values[node->taken++];
    if (node->taken == node->count) {
        segment->first = node->next;
        store->filling = store->filling == node ? NULL : store->filling;
        pim_vault_free(vault, node, node_bytes(store));
    }
    store->ends[FRONT] =
        position_make(position_segment(store->ends[FRONT]), store->vault, segment->following);
    settle_front(vault, store);
    return 1;
}

static void take_token(pim_vault *vault, struct store *store, const pim_message *token)
{
    const uint64_t word = token->word[TOKEN_NUMBER_AND_FULL];
    const uint32_t full = (uint32_t)word;
    take_end(store, token->op == OP_TAKE_BACK ? BACK : FRONT, token->word[TOKEN_POSITION],
             (uint32_t)(word >> 32));
    if (full)
        push(vault, store, token, full);
    settle_front(vault, store);
}

static void serve(pim_vault *vault, struct store *store, const pim_message *message)
{
    if (message->op >= OP_TAKE_BACK) {
        take_token(vault, store, message);
        return;
    }
    const enum end end = (enum end)message->op;
    if (store->holds[end] && end == BACK) {
        push(vault, store, message, 0);
    } else if (store->holds[end]) {
        uint64_t value = 0;
        const int result = pop(vault, store, &value);
        answer(vault, store, end, message, result, value);
    } else if (message->word[REQUEST_REJECTIONS] < MOST_REJECTIONS) {
        counter_add(&store->counters.queue_rejected, 1);
        answer(vault, store, end, message, WRONG_VAULT, 0);
    } else {
        counter_add(&store->counters.queue_forwarded, 1);
        pim_vault_send(vault, store->queue->services[position_vault(store->ends[end])], message);
    }
}

static void store_handle(pim_vault *vault, void *state, const pim_message *first)
{
    struct store *store = state;
    serve(vault, store, first);
    for (pim_message message; store->queue->fat_nodes && pim_vault_next(vault, &message);)
        serve(vault, store, &message);
    store->filling = NULL;
}

pim_service *queue_service_new(pim_queue *queue, uint32_t vault, position start)
{
    pim_service *service =
        pim_service_new(queue->machine, vault, store_handle, sizeof(struct store));
    if (!service)
        return NULL;
    struct store *store = pim_service_state(service);
    const bool first = vault == position_vault(start);
    store->queue = queue;
    store->vault = vault;
    for (enum end end = BACK; end < END_COUNT; end++) {
        store->holds[end] = first;
        store->ends[end] = start;
    }
    structure_count(queue->machine, &store->counters);
    return service;
}

static struct store *store_in(const pim_queue *queue, uint32_t vault)
{
    return pim_service_state(queue->services[vault]);
}

/* At rest no token is in flight, so some vault holds each end. */
static struct store *holder_of(const pim_queue *queue, enum end end)
{
    uint32_t vault = 0;
    while (!store_in(queue, vault)->holds[end])
        vault++;
    return store_in(queue, vault);
}

/* Hands over an end that @p store has released, with no message. @return Its new holder. */
static struct store *move_end(pim_queue *queue, const struct store *store, enum end end)
{
    struct store *next = store_in(queue, position_vault(store->ends[end]));
    take_end(next, end, store->ends[end], store->numbers[end]);
    atomic_store(&queue->ends[end].at, next->ends[end]);
    return next;
}

/* Fills the back's segment, and no further. */
static int load_segment(pim_vault *vault, void *state, void *arg)
{
    struct store *store = state;
    struct key_list *rest = arg;
    for (; rest->count && store->pushed < store->queue->segment_length &&
           append(vault, store, *rest->keys);
         rest->count--)
        rest->keys++;
    store->filling = NULL;
    return 0;
}

static int visit_front(pim_vault *vault, void *state, void *arg)
{
    (void)arg;
    return release_front(vault, state);
}

int queue_segments_load(pim_queue *queue, const uint64_t *values, size_t count)
{
    struct key_list rest = {values, count};
    struct store *store = holder_of(queue, BACK);
    for (uint32_t full = 0; rest.count; store = move_end(queue, store, BACK)) {
        const size_t before = rest.count;
        const int result = pim_service_visit(queue->services[store->vault], load_segment, &rest);
        if (result)
            return result;
        full = rest.count < before ? 0 : full;
        if (store->pushed == queue->segment_length)
            release_back(store, choose_following(store, atomic_load(&queue->ends[FRONT].at)));
        else if (rest.count && ++full < queue->vaults)
            release_back(store, next_vault(store));
        else
            break;
    }
    store = holder_of(queue, FRONT);
    while (pim_service_visit(queue->services[store->vault], visit_front, NULL) > 0)
        store = move_end(queue, store, FRONT);
    return rest.count ? PIM_ENOMEM : 0;
}

int queue_segments_each(const pim_queue *queue, value_visitor *visit, void *arg)
{
    const struct segment **next_in = calloc(queue->vaults, sizeof(const struct segment *));
    if (!next_in)
        return FAIL(PIM_ENOMEM, "the host has no memory to walk the queue");
    for (uint32_t vault = 0; vault < queue->vaults; vault++)
        next_in[vault] = store_in(queue, vault)->oldest;

    int result = 0;
    const struct store *front = holder_of(queue, FRONT), *back = holder_of(queue, BACK);
    const uint32_t end = back->numbers[BACK] + (back->open != NULL);
    uint32_t vault = front->vault;
    for (uint32_t number = front->numbers[FRONT]; !result && number != end; number++) {
        while (!next_in[vault] || next_in[vault]->number != number)
            vault = next_vault(store_in(queue, vault));
        const struct segment *segment = next_in[vault];
        next_in[vault] = segment->later;
        vault = segment->following;
        for (const struct node *node = segment->first; node && !result; node = node->next)
            for (uint32_t i = node->taken; i < node->count && !result; i++)
                result = visit(node->values[i], arg);
    }
    free(next_in);
    return result;
}
