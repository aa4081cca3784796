/*
 * Moving a range of keys to another vault without blocking requests (section 4.2.2).
 *
 * The source sends its keys in ascending order and serves those that it still has. Requests for the
 * others follow them on the same ordered channel, so each key has one owner at every moment.
 *
 * The target sets a node aside for each key before the source may send it. If the target fills up,
 * the migration ends early with the part that has moved, and no key is lost.
 */
#include "runtime/structures/skiplist/shard.h"

enum { MESSAGES_PER_STEP = 4 }; /* A step then costs about as much as one request. */

static void report_done(pim_vault *vault, const struct shard *shard)
{
    skiplist_send(vault, shard->skiplist->keeper, OP_DONE, 0, 0);
}

static void source_begin(pim_vault *vault, struct shard *shard, const pim_message *order)
{
    struct outflow out = {
        .phase = OUT_SENDING,
        .target = shard->skiplist->shards[order->word[1]],
        .partition = partition_find(shard, order->word[0]),
    };
    if (!partition_choose(vault, out.partition, (enum move_kind)order->word[2], order->word[3],
                          &out.low, &out.high) ||
        (out.low != order->word[0] && shard->partition_count == MOST_PARTITIONS)) {
        report_done(vault, shard);
        return;
    }
    if (out.low != order->word[0]) {
        out.parent = out.partition;
        out.partition = partition_open(vault, shard, out.low, out.parent->high);
        out.parent->high = out.low - 1;
    }
    shard->out = out;
    skiplist_send(vault, out.target, OP_BEGIN, shard->number, out.low);
}

static void give_up_keys(struct outflow *out, uint64_t high)
{
    out->any_moved = true;
    out->moved_high = high;
    if (high < out->partition->high)
        sentinel_of(out->partition)->key = high + 1;
}

static void source_end(pim_vault *vault, struct shard *shard)
{
    partitions_coalesce(vault, shard);
    skiplist_send(vault, shard->out.target, OP_END, 0, 0);
    shard->out.phase = OUT_NONE;
}

/* No more keys will go. What is left of the partition stays, and the CPUs are told. */
static void source_stop_sending(pim_vault *vault, struct shard *shard)
{
    struct outflow *out = &shard->out;
    struct partition *partition = out->partition;
    const bool emptied = out->any_moved && out->moved_high == partition->high;
    if (out->parent) {
        const int64_t left = (int64_t)nodes_count(vault, sentinel_of(partition), 0);
        out->parent->size += partition->size - left;
        partition->size = left;
    }
    if (emptied)
        partition_close(vault, shard, partition);
    if (!out->any_moved) {
        source_end(vault, shard);
        return;
    }
    skiplist_send(vault, out->target, OP_LAST, out->moved_high, 0);
    skiplist_send(vault, shard->skiplist->keeper, OP_MOVED, out->low, out->moved_high);
    out->phase = OUT_PUBLISHING;
}

static bool has_more(const struct outflow *out)
{
    const struct node *first = node_next(sentinel_of(out->partition), 0);
    return first && first->key <= out->high;
}

void migration_step(pim_vault *vault, struct shard *shard)
{
    struct outflow *out = &shard->out;
    for (int sent = 0; sent < MESSAGES_PER_STEP && out->credit && has_more(out); sent++) {
        pim_message keys = {0};
        uint16_t count = 0;
        for (; count < PIM_MESSAGE_WORDS && out->credit && has_more(out); out->credit--)
            keys.word[count++] = nodes_take_first(vault, sentinel_of(out->partition));
        keys.op = OP_KEYS + count;
        pim_vault_send(vault, out->target, &keys);
        out->partition->size -= count;
        counter_add(&shard->counters->moved_keys, count);
        give_up_keys(out, keys.word[count - 1]);
    }
    /* Even an empty range needs the target's consent, which is its first credit. */
    if (!has_more(out) && (out->credit || out->any_moved)) {
        give_up_keys(out, out->high);
        source_stop_sending(vault, shard);
    } else if (!out->credit && out->target_full) {
        source_stop_sending(vault, shard);
    }
}

static void target_grant(pim_vault *vault, struct shard *shard, uint64_t wanted)
{
    struct inflow *in = &shard->in;
    uint64_t granted = 0;
    while (granted < wanted && !in->full) {
        struct node *node = node_new(vault, &shard->random);
        in->full = !node;
        if (node) {
            node->next[0] = in->spares;
            in->spares = node;
            granted++;
        }
    }
    skiplist_send(vault, in->source, OP_CREDIT, granted, in->full);
}

static void target_begin(pim_vault *vault, struct shard *shard, const pim_message *message)
{
    shard->in = (struct inflow){
        .source = shard->skiplist->shards[message->word[0]],
        .low = message->word[1],
        .full = shard->partition_count == MOST_PARTITIONS,
    };
    target_grant(vault, shard, shard->skiplist->config.skiplist_window);
}

static void target_extend(pim_vault *vault, struct shard *shard, uint64_t high)
{
    struct inflow *in = &shard->in;
    if (!in->partition)
        in->partition = partition_open(vault, shard, in->low, high);
    in->partition->high = high;
}

static void target_take_keys(pim_vault *vault, struct shard *shard, const pim_message *message)
{
    struct inflow *in = &shard->in;
    const uint32_t count = message->op - OP_KEYS;
    target_extend(vault, shard, message->word[count - 1]);
    if (!in->finger_valid)
        search_run(vault, &in->finger, sentinel_of(in->partition), message->word[0]);
    in->finger_valid = true;
    for (uint32_t i = 0; i < count; i++) {
        struct node *node = in->spares;
        in->spares = node->next[0];
        node->key = message->word[i];
        nodes_append(vault, &in->finger, node);
    }
    in->partition->size += count;
    target_grant(vault, shard, count);
}

static void target_end(pim_vault *vault, struct shard *shard)
{
    for (struct node *node; (node = shard->in.spares); node_free(vault, node))
        shard->in.spares = node->next[0];
    partitions_coalesce(vault, shard);
    /* By way of the source, behind the last credits, so that none outlives its migration. */
    skiplist_send(vault, shard->in.source, OP_DONE, 0, 0);
}

void migration_handle(pim_vault *vault, struct shard *shard, const pim_message *message)
{
    switch (message->op) {
    case OP_MOVE:
        source_begin(vault, shard, message);
        break;
    case OP_CREDIT:
        shard->out.credit += message->word[0];
        shard->out.target_full = message->word[1];
        break;
    case OP_PUBLISHED:
        source_end(vault, shard);
        break;
    case OP_DONE:
        report_done(vault, shard);
        break;
    case OP_BEGIN:
        target_begin(vault, shard, message);
        break;
    case OP_LAST:
        target_extend(vault, shard, message->word[0]);
        break;
    case OP_END:
        target_end(vault, shard);
        break;
    default:
        target_take_keys(vault, shard, message);
    }
}
