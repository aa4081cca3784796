/* Loading and walking a queue while no core runs, with no message. */
#include <stdlib.h>

#include "runtime/structures/queue/store.h"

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
    store_take_end(next, end, store->ends[end], store->numbers[end]);
    atomic_store(&queue->ends[end].at, next->ends[end]);
    return next;
}

/* Fills the back's segment, and no further. */
static int load_segment(pim_vault *vault, void *state, void *arg)
{
    struct store *store = state;
    struct key_list *rest = arg;
    for (; rest->count && store->pushed < store->queue->segment_length &&
           store_append(vault, store, *rest->keys);
         rest->count--)
        rest->keys++;
    store->filling = NULL;
    return 0;
}

static int visit_front(pim_vault *vault, void *state, void *arg)
{
    (void)arg;
    return store_release_front(vault, state);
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
            store_release_back(store,
                               store_choose_following(store, atomic_load(&queue->ends[FRONT].at)));
        else if (rest.count && ++full < queue->vaults)
            store_release_back(store, store_next_vault(store));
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
            vault = store_next_vault(store_in(queue, vault));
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
