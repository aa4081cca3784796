#include "runtime/structures/queue/store.h"

enum { FAT_VALUES = 6 };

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
    counter_add(&store->counters->segments, 1);
    return true;
}

/* A node costs one write; the segment's own fields stay in the core's cache. */
bool store_append(pim_vault *vault, struct store *store, uint64_t value)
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

uint32_t store_choose_following(const struct store *store, position front)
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

void store_release_back(struct store *store, uint32_t following)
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

bool store_release_front(pim_vault *vault, struct store *store)
{
    struct segment *segment = store->oldest;
    if (!store->holds[FRONT])
        return false;
    if (!segment || segment->number != store->numbers[FRONT]) {
        if (store->holds[BACK] && store->numbers[BACK] == store->numbers[FRONT])
            return false;
        release_end(store, FRONT, store_next_vault(store));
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

void store_take_end(struct store *store, enum end end, position at, uint32_t number)
{
    store->holds[end] = true;
    store->ends[end] = at;
    store->numbers[end] = number;
}

int store_pop(pim_vault *vault, struct store *store, uint64_t *value)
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
    return 1;
}
