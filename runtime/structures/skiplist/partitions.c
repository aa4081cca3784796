/* The ranges of keys that a shard has. */
#include <stdlib.h>

#include "runtime/structures/skiplist/shard.h"

/* How many partitions start at or below @p key. */
static uint32_t rank_of(const struct shard *shard, uint64_t key)
{
    uint32_t rank = 0;
    while (rank < shard->partition_count && sentinel_of(shard->partitions[rank])->key <= key)
        rank++;
    return rank;
}

struct partition *partition_find(const struct shard *shard, uint64_t key)
{
    const uint32_t rank = rank_of(shard, key);
    return rank && key <= shard->partitions[rank - 1]->high ? shard->partitions[rank - 1] : NULL;
}

struct partition *partition_open(pim_vault *vault, struct shard *shard, uint64_t low, uint64_t high)
{
    const uint32_t rank = rank_of(shard, low);
    struct partition *partition = shard->partitions[shard->partition_count];
    for (uint32_t i = shard->partition_count++; i > rank; i--)
        shard->partitions[i] = shard->partitions[i - 1];
    shard->partitions[rank] = partition;

    *partition = (struct partition){.high = high};
    nodes_insert_sentinel(vault, (struct node *)&shard->head, sentinel_init(&partition->room, low));
    return partition;
}

void partition_close(pim_vault *vault, struct shard *shard, struct partition *partition)
{
    nodes_remove_sentinel(vault, (struct node *)&shard->head, sentinel_of(partition));
    uint32_t rank = rank_of(shard, sentinel_of(partition)->key);
    for (; rank < shard->partition_count; rank++)
        shard->partitions[rank - 1] = shard->partitions[rank];
    shard->partitions[--shard->partition_count] = partition;
}

void partitions_coalesce(pim_vault *vault, struct shard *shard)
{
    for (uint32_t i = shard->partition_count; i > 1; i--) {
        struct partition *left = shard->partitions[i - 2];
        struct partition *right = shard->partitions[i - 1];
        if (left->high + 1 == sentinel_of(right)->key) {
            left->high = right->high;
            left->size += right->size;
            partition_close(vault, shard, right);
        }
    }
}

struct candidate {
    uint64_t low, high;
    uint64_t error; /* From the wanted share of the requests. */
};

static void consider(struct candidate *best, uint64_t low, uint64_t high, uint64_t share,
                     uint64_t wanted)
{
    const uint64_t error = share > wanted ? share - wanted : wanted - share;
    if (error < best->error)
        *best = (struct candidate){low, high, error};
}

/* Cuts between two sampled keys, so that the part that goes draws about the wanted share. */
static bool choose_for_load(struct partition *partition, uint64_t wanted, uint64_t *low,
                            uint64_t *high)
{
    const uint32_t count = partition->sampled < SAMPLES ? (uint32_t)partition->sampled : SAMPLES;
    uint64_t keys[SAMPLES];
    qsort(memcpy(keys, partition->samples, sizeof keys), count, sizeof *keys, compare_keys);

    /* Moving twice the wanted share, or none, would gain nothing. One hot key gets no candidate. */
    const uint64_t useless = wanted * 3 / 4;
    struct candidate start = {.error = useless}, end = start;
    consider(&start, *low, *high, SHARE_ONE, wanted);
    for (uint32_t i = 1; i < count; i++) {
        if (keys[i - 1] == keys[i] || keys[i - 1] < *low || keys[i] > *high)
            continue;
        consider(&start, *low, keys[i] - 1, (uint64_t)SHARE_ONE * i / count, wanted);
        consider(&end, keys[i], *high, (uint64_t)SHARE_ONE * (count - i) / count, wanted);
    }
    /* The narrower probably has fewer keys to move. */
    const bool use_end = end.error < useless &&
                         (start.error == useless || end.high - end.low < start.high - start.low);
    const struct candidate *best = use_end ? &end : &start;
    *low = best->low;
    *high = best->high;
    return best->error < useless;
}

bool partition_choose(pim_vault *vault, struct partition *partition, enum move_kind kind,
                      uint64_t wanted_share, uint64_t *low, uint64_t *high)
{
    *low = sentinel_of(partition)->key;
    *high = partition->high;
    if (kind == MOVE_FOR_LOAD)
        return choose_for_load(partition, wanted_share, low, high);
    return kind == MOVE_TO_MERGE || nodes_middle(vault, sentinel_of(partition), low);
}
