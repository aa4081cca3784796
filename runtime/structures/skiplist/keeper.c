/*
 * The keeper: the host's side of rebalancing. It surveys the shards, orders a migration if one
 * would help, and publishes the result.
 *
 * The paper has every CPU acknowledge a migration. Here all CPUs share one directory, so publishing
 * it is their acknowledgement, and a CPU that is idle or gone is not waited for.
 */
#include <stdlib.h>

#include "runtime/structures/skiplist/protocol.h"

/*
 * In percent of the mean over the shards. The gaps between them keep one rule from undoing another.
 */
enum { BUSY = 140, NOT_BUSY = 120, QUIET = 50, LARGE = 150, SMALL_PART_OF_LARGE = 4 };

struct usage {
    uint64_t keys, requests;
};

struct move {
    enum move_kind kind;
    uint32_t range, target;
    uint64_t share;
};

struct keeper {
    struct skiplist *skiplist;
    enum { WATCHING, SURVEYING, MIGRATING } phase;
    uint32_t reports_due;
    struct move move;
    bool load_declined; /* The last order for load moved nothing, so the other rules get a turn. */
    struct usage total;
    struct structure_counters *counters;
    struct usage *by_shard;
    struct usage by_range[];
};

static bool exceeds(uint64_t amount, uint64_t total, uint32_t shards, uint32_t percent)
{
    return (double)amount * shards * 100 > (double)total * percent;
}

/* Moves half of the difference from the busiest shard to the least busy. */
static bool plan_for_load(const struct keeper *keeper, const struct ranges *ranges,
                          struct move *move)
{
    const struct usage *shards = keeper->by_shard;
    uint32_t busiest = 0, idlest = 0;
    for (uint32_t i = 1; i < keeper->skiplist->shard_count; i++) {
        busiest = shards[i].requests > shards[busiest].requests ? i : busiest;
        if (shards[i].requests < shards[idlest].requests ||
            (shards[i].requests == shards[idlest].requests && shards[i].keys < shards[idlest].keys))
            idlest = i;
    }
    uint64_t most = 0;
    for (uint32_t i = 0; i < ranges->count; i++) {
        if (ranges->at[i].shard == busiest && keeper->by_range[i].requests > most) {
            most = keeper->by_range[i].requests;
            const uint64_t gap = shards[busiest].requests - shards[idlest].requests;
            *move = (struct move){MOVE_FOR_LOAD, i, idlest, SHARE_ONE * gap / 2 / most};
        }
    }
    return exceeds(shards[busiest].requests, keeper->total.requests, keeper->skiplist->shard_count,
                   BUSY);
}

static uint64_t large_size(const struct keeper *keeper)
{
    const uint64_t relative = keeper->total.keys * LARGE / 100 / keeper->skiplist->shard_count;
    const uint64_t least = keeper->skiplist->config.skiplist_split_keys;
    return relative > least ? relative : least;
}

/* Gives half of the largest partition to the shard with the fewest keys. */
static bool plan_for_size(const struct keeper *keeper, const struct ranges *ranges,
                          struct move *move)
{
    *move = (struct move){.kind = MOVE_FOR_SIZE};
    for (uint32_t i = 1; i < ranges->count; i++)
        if (keeper->by_range[i].keys > keeper->by_range[move->range].keys)
            move->range = i;
    for (uint32_t i = 1; i < keeper->skiplist->shard_count; i++)
        if (keeper->by_shard[i].keys < keeper->by_shard[move->target].keys)
            move->target = i;
    const uint64_t keys = keeper->by_range[move->range].keys;
    return keys > large_size(keeper) && keeper->by_shard[move->target].keys + keys / 2 <
                                            keeper->by_shard[ranges->at[move->range].shard].keys;
}

/* Moves the smaller of two small and quiet neighbours to the other's shard. */
static bool plan_merge(const struct keeper *keeper, const struct ranges *ranges, struct move *move)
{
    const uint32_t shards = keeper->skiplist->shard_count;
    for (uint32_t i = 0; i + 1 < ranges->count; i++) {
        const struct usage *pair = &keeper->by_range[i];
        const bool right_moves = pair[1].keys <= pair[0].keys;
        *move =
            (struct move){MOVE_TO_MERGE, i + right_moves, ranges->at[i + !right_moves].shard, 0};
        if (pair[0].keys + pair[1].keys <= large_size(keeper) / SMALL_PART_OF_LARGE &&
            !exceeds(pair[0].requests + pair[1].requests, keeper->total.requests, shards, QUIET) &&
            !exceeds(keeper->by_shard[move->target].requests + pair[right_moves].requests,
                     keeper->total.requests, shards, NOT_BUSY))
            return true;
    }
    return false;
}

static void broadcast(pim_vault *vault, const struct skiplist *skiplist, enum skiplist_op op)
{
    for (uint32_t i = 0; i < skiplist->shard_count; i++)
        skiplist_send(vault, skiplist->shards[i], op, 0, 0);
}

static void decide(pim_vault *vault, struct keeper *keeper, const struct ranges *ranges)
{
    struct skiplist *skiplist = keeper->skiplist;
    struct move *move = &keeper->move;
    const bool worthwhile = (!keeper->load_declined && plan_for_load(keeper, ranges, move)) ||
                            plan_for_size(keeper, ranges, move) || plan_merge(keeper, ranges, move);
    keeper->load_declined = worthwhile && move->kind == MOVE_FOR_LOAD;
    /* The next directory is allocated first, as a migration cannot be taken back. */
    if (!worthwhile || !directory_reserve(&skiplist->directory)) {
        keeper->phase = WATCHING;
        return;
    }
    keeper->phase = MIGRATING;
    const struct range *range = &ranges->at[move->range];
    pim_vault_send(
        vault, skiplist->shards[range->shard],
        &(pim_message){.op = OP_MOVE, .word = {range->low, move->target, move->kind, move->share}});
}

static void take_report(struct keeper *keeper, const struct ranges *ranges,
                        const pim_message *report)
{
    const uint32_t range = ranges_find(ranges, report->word[0]);
    const struct usage usage = keeper->by_range[range] =
        (struct usage){report->word[1], report->word[2]};
    struct usage *sums[] = {&keeper->by_shard[ranges->at[range].shard], &keeper->total};
    for (size_t i = 0; i < COUNT_OF(sums); i++) {
        sums[i]->keys += usage.keys;
        sums[i]->requests += usage.requests;
    }
}

static void publish(pim_vault *vault, struct keeper *keeper, uint32_t source,
                    const pim_message *moved)
{
    struct structure_counters *counters = keeper->counters;
    counter *const by_kind[] = {&counters->load_splits, &counters->size_splits, &counters->merges};
    counter_add(&counters->migrations, 1);
    counter_add(by_kind[keeper->move.kind], 1);
    keeper->load_declined = false;
    pim_vault_charge(vault, 1);
    directory_move(&keeper->skiplist->directory, moved->word[0], moved->word[1],
                   keeper->move.target);
    skiplist_send(vault, keeper->skiplist->shards[source], OP_PUBLISHED, 0, 0);
}

static void keeper_handle(pim_vault *vault, void *state, const pim_message *message)
{
    struct keeper *keeper = state;
    const struct skiplist *skiplist = keeper->skiplist;
    const struct ranges *ranges = directory_ranges(&skiplist->directory);
    if (message->op == OP_CHECK && keeper->phase == WATCHING) {
        keeper->phase = SURVEYING;
        keeper->reports_due = ranges->count;
        keeper->total = (struct usage){0};
        memset(keeper->by_shard, 0, skiplist->shard_count * sizeof *keeper->by_shard);
        broadcast(vault, skiplist, OP_SURVEY);
    } else if (message->op == OP_REPORT) {
        take_report(keeper, ranges, message);
        if (--keeper->reports_due == 0)
            decide(vault, keeper, ranges);
    } else if (message->op == OP_MOVED) {
        publish(vault, keeper, ranges->at[keeper->move.range].shard, message);
    } else if (message->op == OP_DONE) {
        keeper->phase = WATCHING;
        broadcast(vault, skiplist, OP_RESET);
    }
}

pim_service *keeper_new(struct skiplist *skiplist)
{
    const size_t most_ranges = (size_t)skiplist->shard_count * MOST_PARTITIONS;
    pim_service *service = structure_add_part(
        skiplist->structure, PIM_ON_HOST, keeper_handle,
        sizeof(struct keeper) + (most_ranges + skiplist->shard_count) * sizeof(struct usage));
    if (!service)
        return NULL;
    struct keeper *keeper = pim_service_state(service);
    keeper->skiplist = skiplist;
    keeper->by_shard = keeper->by_range + most_ranges;
    keeper->counters = structure_counters_of(service);
    return keeper->counters ? service : NULL;
}
