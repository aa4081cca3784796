/* A vault's side of the queue: serving requests, and passing the ends on. */
#include "runtime/structures/queue/store.h"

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
    if (store_release_front(vault, store))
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
    const bool stored = store_append(vault, store, request->word[REQUEST_VALUE]);
    if (!stored && full + 1 < store->queue->vaults) {
        store_release_back(store, store_next_vault(store));
        send_end(vault, store, BACK, *request, full + 1);
        settle_front(vault, store);
        return;
    }
    if (store->pushed == store->queue->segment_length) {
        store_release_back(store, store_choose_following(store, request->word[REQUEST_FRONT]));
        send_end(vault, store, BACK, (pim_message){0}, 0);
    }
    answer(vault, store, BACK, request, stored ? 0 : PIM_ENOMEM, 0);
}

static void take_token(pim_vault *vault, struct store *store, const pim_message *token)
{
    const uint64_t word = token->word[TOKEN_NUMBER_AND_FULL];
    const uint32_t full = (uint32_t)word;
    store_take_end(store, token->op == OP_TAKE_BACK ? BACK : FRONT, token->word[TOKEN_POSITION],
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
        const int result = store_pop(vault, store, &value);
        if (result)
            settle_front(vault, store);
        answer(vault, store, end, message, result, value);
    } else if (message->word[REQUEST_REJECTIONS] < MOST_REJECTIONS) {
        counter_add(&store->counters->queue_rejected, 1);
        answer(vault, store, end, message, WRONG_VAULT, 0);
    } else {
        counter_add(&store->counters->queue_forwarded, 1);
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
        structure_add_part(&queue->structure, vault, store_handle, sizeof(struct store));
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
    store->counters = structure_counters_of(service);
    return store->counters ? service : NULL;
}
