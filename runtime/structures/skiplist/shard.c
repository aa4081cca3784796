/* A shard's handler: it routes each request, and lets messages in as those in flight allow. */
#include "runtime/structures/skiplist/shard.h"

#include <pimrt/random.h>

enum { MOST_CONTROL_MESSAGES = 8 }; /* Of one migration, besides its keys and credits. */

static void note_request(pim_vault *vault, struct shard *shard, struct partition *partition,
                         uint64_t key)
{
    const struct skiplist *skiplist = shard->skiplist;
    counter_add(&shard->counters->served, 1);
    partition->requests++;
    partition->samples[partition->sampled++ % SAMPLES] = key;
    if (skiplist->keeper && ++shard->requests % skiplist->config.skiplist_interval == 0)
        skiplist_send(vault, skiplist->keeper, OP_CHECK, 0, 0);
}

static void route(pim_vault *vault, struct shard *shard, const pim_message *request)
{
    const uint64_t key = request->word[0];
    struct partition *partition = partition_find(shard, key);
    if (partition) {
        note_request(vault, shard, partition, key);
        operation_start(vault, shard, partition, request);
    } else if (migration_forwards(shard, key)) {
        counter_add(&shard->counters->forwarded, 1);
        pim_vault_send(vault, shard->out.target, request);
    } else {
        counter_add(&shard->counters->rejected, 1);
        pim_vault_reply(vault, request->reply_to, &(pim_message){.word = {WRONG_SHARD}});
    }
}

static void take_stock(pim_vault *vault, struct shard *shard, bool report)
{
    shard->requests = 0;
    for (uint32_t i = 0; i < shard->partition_count; i++) {
        struct partition *partition = shard->partitions[i];
        const pim_message message = {
            .op = OP_REPORT,
            .word = {sentinel_of(partition)->key, (uint64_t)partition->size, partition->requests}};
        if (report)
            pim_vault_send(vault, shard->skiplist->keeper, &message);
        else
            partition->sampled = 0;
        partition->requests = 0;
    }
}

static bool may_start(const struct shard *shard, const pim_message *message)
{
    if (message->op > SET_CONTAINS)
        return !shard->in_flight;
    return shard->in_flight < shard->skiplist->config.skiplist_overlap &&
           (message->op == SET_CONTAINS ||
            (!shard->updating && shard->retired_count < MOST_RETIRED));
}

static void start(pim_vault *vault, struct shard *shard, const pim_message *message)
{
    if (message->op > SET_CONTAINS)
        migration_handle(vault, shard, message);
    else
        route(vault, shard, message);
    if (shard->out.phase == OUT_SENDING && !shard->in_flight)
        migration_step(vault, shard);
}

static void shard_handle(pim_vault *vault, void *state, const pim_message *message)
{
    struct shard *shard = state;
    if (message->op == OP_FETCHED)
        operation_resume(vault, shard, &shard->operations[message->word[0]]);
    else if (message->op == OP_SURVEY || message->op == OP_RESET)
        take_stock(vault, shard, message->op == OP_SURVEY);
    else if (!shard->waiting_count && may_start(shard, message))
        start(vault, shard, message);
    else
        shard->waiting[(shard->waiting_first + shard->waiting_count++) % shard->waiting_room] =
            *message;

    while (shard->waiting_count && may_start(shard, &shard->waiting[shard->waiting_first])) {
        start(vault, shard, &shard->waiting[shard->waiting_first]);
        shard->waiting_first = (shard->waiting_first + 1) % shard->waiting_room;
        shard->waiting_count--;
    }
}

/* Opens the shard's first partitions. Their sentinels are all that is on the list, in order. */
static void open_first_partitions(struct shard *shard)
{
    const struct ranges *ranges = directory_ranges(&shard->skiplist->directory);
    struct node *last = sentinel_init(&shard->head, 0);
    for (uint32_t i = 0; i < MOST_PARTITIONS; i++)
        shard->partitions[i] = &shard->partition_room[i];
    for (uint32_t i = 0; i < ranges->count; i++) {
        if (ranges->at[i].shard != shard->number)
            continue;
        struct partition *partition = shard->partitions[shard->partition_count++];
        struct node *sentinel = sentinel_init(&partition->room, ranges->at[i].low);
        partition->high = i + 1 < ranges->count ? ranges->at[i + 1].low - 1 : UINT64_MAX;
        for (uint32_t level = 0; level < MAX_HEIGHT; level++)
            last->next[level] = sentinel;
        last = sentinel;
    }
}

pim_service *shard_new(struct skiplist *skiplist, uint32_t number, unsigned vault)
{
    const pim_machine *machine = skiplist->structure->handle.machine;
    const uint32_t waiting_room =
        skiplist->config.skiplist_overlap > 1
            ? structure_clients(machine) + skiplist->config.skiplist_window + MOST_CONTROL_MESSAGES
            : 1;
    pim_service *service =
        structure_add_part(skiplist->structure, vault, shard_handle,
                           sizeof(struct shard) + waiting_room * sizeof(pim_message));
    if (!service)
        return NULL;
    struct shard *shard = pim_service_state(service);
    shard->skiplist = skiplist;
    shard->number = number;
    shard->random = pim_random_stream(~machine->config.engine.seed, number);
    shard->waiting_room = waiting_room;
    open_first_partitions(shard);
    shard->counters = structure_counters_of(service);
    return shard->counters ? service : NULL;
}

static int load_keys(pim_vault *vault, void *state, void *arg)
{
    const struct key_list *list = arg;
    struct shard *shard = state;
    for (const uint64_t *key = list->keys; key < list->keys + list->count; key++) {
        struct partition *partition = partition_find(shard, *key);
        struct search search;
        search_run(vault, &search, sentinel_of(partition), *key);
        if (search_found(&search))
            continue;
        struct node *node = node_new(vault, &shard->random);
        if (!node)
            return PIM_ENOMEM;
        node->key = *key;
        nodes_append(vault, &search, node);
        partition->size++;
    }
    return 0;
}

int shard_load(pim_service *shard, const uint64_t *keys, size_t count)
{
    return pim_service_visit(shard, load_keys, &(struct key_list){keys, count});
}

int shard_each(pim_service *shard, uint64_t low, value_visitor *visit, void *arg)
{
    const struct node *node = sentinel_of(partition_find(pim_service_state(shard), low));
    int result = 0;
    while (!result && (node = node_next(node, 0)))
        result = visit(node->key, arg);
    return result;
}
