/*
 * Adds, removes and lookups, one memory access at a time (section 4.2.3).
 *
 * A node is linked from the bottom level up and unlinked from the top down, so it is in the set
 * exactly while it is on the bottom level, and lookups may run beside the one update. A removed
 * node is freed once every operation that might stand on it has finished.
 */
#include "runtime/structures/skiplist/shard.h"

enum { SWITCH_INSTRUCTIONS = 5 }; /* To put one operation aside and take up another. */

/* Decides what follows a search. @return Whether that made an access. */
static bool conclude_search(pim_vault *vault, struct shard *shard, struct operation *operation)
{
    const bool found = search_found(&operation->search);
    operation->result = operation->op == SET_ADD ? !found : found;
    operation->phase = FINISHED;
    if (operation->op == SET_CONTAINS || !operation->result)
        return false;

    shard->in.finger_valid = false;
    if (operation->op == SET_REMOVE) {
        operation->node = operation->search.stop;
        operation->level = operation->node->height;
        operation->partition->size--;
        operation->phase = UNLINKING;
        return false;
    }
    operation->node = node_new(vault, &shard->random);
    if (!operation->node) {
        operation->result = PIM_ENOMEM;
        return false;
    }
    operation->node->key = operation->search.key;
    operation->level = 0;
    operation->partition->size++;
    operation->phase = LINKING;
    return true;
}

/* Carries on through one access. @return false, having made none, once the operation is over. */
static ALWAYS_INLINE bool advance(pim_vault *vault, struct shard *shard,
                                  struct operation *operation)
{
    struct search *search = &operation->search;
    if (operation->phase == SEARCHING) {
        if (!(operation->op != SET_REMOVE && search_found(search)) && search_step(search)) {
            counter_add(&shard->counters->nodes_read, 1);
            return true;
        }
        if (conclude_search(vault, shard, operation))
            return true;
    }
    if (operation->phase == LINKING) {
        node_link(search, operation->node, operation->level++);
        if (operation->level == operation->node->height)
            operation->phase = FINISHED;
        return true;
    }
    if (operation->phase == UNLINKING) {
        node_unlink(search, operation->node, --operation->level);
        if (!operation->level) {
            shard->retired[shard->retired_count++] =
                (struct retired){operation->node, shard->started};
            operation->phase = FINISHED;
        }
        return true;
    }
    return false;
}

static void free_unreachable(pim_vault *vault, struct shard *shard)
{
    uint64_t oldest = UINT64_MAX;
    for (uint32_t i = 0; i < shard->skiplist->config.skiplist_overlap; i++)
        if (shard->operations[i].phase != IDLE && shard->operations[i].number < oldest)
            oldest = shard->operations[i].number;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < shard->retired_count; i++) {
        if (shard->retired[i].last_reader < oldest)
            node_free(vault, shard->retired[i].node);
        else
            shard->retired[kept++] = shard->retired[i];
    }
    shard->retired_count = kept;
}

static void finish(pim_vault *vault, struct shard *shard, struct operation *operation)
{
    pim_vault_reply(vault, operation->reply_to,
                    &(pim_message){.word = {result_to_word(operation->result)}});
    operation->phase = IDLE;
    shard->in_flight--;
    shard->updating &= operation->op == SET_CONTAINS;
    if (shard->retired_count)
        free_unreachable(vault, shard);
}

void operation_resume(pim_vault *vault, struct shard *shard, struct operation *operation)
{
    pim_vault_compute(vault, SWITCH_INSTRUCTIONS);
    if (advance(vault, shard, operation))
        pim_vault_fetch(vault, &(pim_message){.op = OP_FETCHED,
                                              .word = {(uint64_t)(operation - shard->operations)}});
    else
        finish(vault, shard, operation);
}

void operation_start(pim_vault *vault, struct shard *shard, struct partition *partition,
                     const pim_message *request)
{
    struct operation *operation = shard->operations;
    while (operation->phase != IDLE)
        operation++;
    operation->phase = SEARCHING;
    operation->op = (enum set_op)request->op;
    operation->reply_to = request->reply_to;
    operation->number = ++shard->started;
    operation->partition = partition;
    search_start(&operation->search, sentinel_of(partition), request->word[0]);
    shard->in_flight++;
    shard->updating |= operation->op != SET_CONTAINS;

    if (shard->skiplist->config.skiplist_overlap > 1) {
        operation_resume(vault, shard, operation);
        return;
    }
    uint64_t accesses = 0;
    while (advance(vault, shard, operation))
        accesses++;
    pim_vault_charge(vault, accesses);
    finish(vault, shard, operation);
}
