/* The queue's segments in one vault. */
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
    uint32_t pushed;
    uint32_t following; /* The next segment's vault, once this one has taken all of its values. */
};

struct store {
    const pim_queue *queue;
    uint32_t vault;
    bool holds[END_COUNT];
    position ends[END_COUNT]; /* Here if it holds that end, else where it last sent it. */
    /* Ends visit a vault's segments in order, so a list serves for the paper's hash map. */
    struct segment *oldest, *newest;
    struct segment *open; /* The back's; NULL until its first value, so a token needs no memory. */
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
    store->open->following = store->vault;
    *(store->oldest ? &store->newest->later : &store->oldest) = store->open;
    store->newest = store->open;
    counter_add(&store->counters.segments, 1);
    return true;
}

/* A node costs one write; the segment's own fields stay in the core's cache. */
static bool append(pim_vault *vault, struct store *store, uint64_t value)
{
    if (!store->open && !open_segment(vault, store))
        return false;
    struct segment *segment = store->open;
    struct node *node = store->filling;
    if (!node) {
        if (!(node = pim_vault_alloc(vault, node_bytes(store))))
            return false;
        pim_vault_charge(vault, 1);
        /* The segment may have drained, and its last node gone, while it still takes values. */
        *(segment->first ? &segment->last->next : &segment->first) = node;
        segment->last = node;
    }
    node->values[node->count++] = value;
    store->filling = store->queue->fat_nodes && node->count < FAT_VALUES ? node : NULL;
    segment->pushed++;
    return true;
}

/* The next vault in turn that the front is neither in nor about to enter, as far as there is one.
 */
static uint32_t choose_following(const struct store *store, position front)
{
    const uint32_t vaults = store->queue->vaults;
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

static void close_segment(struct store *store, position front)
{
    store->open->following =
        choose_following(store, store->holds[FRONT] ? store->ends[FRONT] : front);
    release_end(store, BACK, store->open->following);
    store->open = NULL;
    store->filling = NULL;
}

static void take_end(struct store *store, enum end end, position at)
{
    store->holds[end] = true;
    store->ends[end] = at;
}

/* Both ends go to a vault from the same one, the back first, so the front never overtakes it. */
static void send_end(pim_vault *vault, const struct store *store, enum end end)
{
    const pim_message token = {.op = end == BACK ? OP_TAKE_BACK : OP_TAKE_FRONT,
                               .word = {store->ends[end]}};
    pim_vault_send(vault, store->queue->services[position_vault(store->ends[end])], &token);
}

static int push(pim_vault *vault, struct store *store, uint64_t value, position front)
{
    if (!append(vault, store, value))
        return PIM_ENOMEM;
    if (store->open->pushed == store->queue->segment_length) {
        close_segment(store, front);
        send_end(vault, store, BACK);
    }
    return 0;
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
    if (!segment->first && segment != store->open) {
        release_end(store, FRONT, segment->following);
        send_end(vault, store, FRONT);
        store->oldest = segment->later;
        pim_vault_free(vault, segment, sizeof *segment);
    }
    return 1;
}

static void serve(pim_vault *vault, struct store *store, const pim_message *message)
{
    if (message->op >= OP_TAKE_BACK) {
        take_end(store, message->op == OP_TAKE_BACK ? BACK : FRONT, message->word[0]);
        return;
    }
    const enum end end = (enum end)message->op;
    if (!store->holds[end] && message->word[REQUEST_REJECTIONS] >= MOST_REJECTIONS) {
        counter_add(&store->counters.queue_forwarded, 1);
        pim_vault_send(vault, store->queue->services[position_vault(store->ends[end])], message);
        return;
    }
    pim_message reply = {0};
    int result = WRONG_VAULT;
    if (!store->holds[end])
        counter_add(&store->counters.queue_rejected, 1);
    else if (end == BACK)
        result = push(vault, store, message->word[REQUEST_VALUE], message->word[REQUEST_FRONT]);
    else
        result = pop(vault, store, &reply.word[REPLY_VALUE]);
    reply.word[REPLY_RESULT] = result_to_word(result);
    reply.word[REPLY_POSITION] = store->ends[end];
    pim_vault_reply(vault, message->reply_to, &reply);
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

/* Fills the back's segment, and no further. */
static int load_segment(pim_vault *vault, void *state, void *arg)
{
    struct store *store = state;
    struct key_list *rest = arg;
    int result = 0;
    while (rest->count && !result &&
           (!store->open || store->open->pushed < store->queue->segment_length)) {
        result = append(vault, store, *rest->keys++) ? 0 : PIM_ENOMEM;
        rest->count--;
    }
    store->filling = NULL;
    return result;
}

int queue_segments_load(pim_queue *queue, const uint64_t *values, size_t count)
{
    struct key_list rest = {values, count};
    struct store *store = holder_of(queue, BACK);
    int result = 0;
    while (rest.count && !result) {
        result = pim_service_visit(queue->services[store->vault], load_segment, &rest);
        if (store->open && store->open->pushed == queue->segment_length) {
            close_segment(store, atomic_load(&queue->ends[FRONT].at));
            const position back = store->ends[BACK];
            store = store_in(queue, position_vault(back));
            take_end(store, BACK, back);
            atomic_store(&queue->ends[BACK].at, back);
        }
    }
    return result;
}

int queue_segments_each(const pim_queue *queue, value_visitor *visit, void *arg)
{
    const struct segment **next_in = calloc(queue->vaults, sizeof(const struct segment *));
    if (!next_in)
        return FAIL(PIM_ENOMEM, "the host has no memory to walk the queue");
    for (uint32_t vault = 0; vault < queue->vaults; vault++)
        next_in[vault] = store_in(queue, vault)->oldest;

    int result = 0;
    uint32_t vault = holder_of(queue, FRONT)->vault;
    for (const struct segment *segment; !result && (segment = next_in[vault]);
         vault = segment->following) {
        next_in[vault] = segment->later;
        for (const struct node *node = segment->first; node && !result; node = node->next)
            for (uint32_t i = node->taken; i < node->count && !result; i++)
                result = visit(node->values[i], arg);
    }
    free(next_in);
    return result;
}
