#include "tests/random/services.h"

#include "tests/random/promises.h"
#include "tests/support/support.h"

static void use_mailbox(pim_vault *vault, struct mailbox *mailbox, const pim_message *message)
{
    if (message->op == OP_GIVE)
        mailbox->gifts++;
    else
        mailbox->taker = message->reply_to;
    if (mailbox->gifts && mailbox->taker != PIM_NO_REPLY) {
        pim_vault_reply(vault, mailbox->taker, &(pim_message){0});
        *mailbox = (struct mailbox){mailbox->gifts - 1, PIM_NO_REPLY};
    }
}

static void serve(pim_vault *vault, struct service_state *state, const pim_message *message)
{
    const uint64_t which = message->word[0], value = message->word[1];
    if (state->forwards_to) {
        pim_vault_send(vault, state->forwards_to, message);
    } else if (message->op == OP_BOOK) {
        const uint64_t balance = digest(pim_vault_load(vault, &state->accounts[which]), value);
        pim_vault_store(vault, &state->accounts[which], balance);
        pim_vault_reply(vault, message->reply_to, &(pim_message){.word = {balance}});
    } else if (message->op == OP_COUNT) {
        const uint64_t old = pim_vault_load(vault, &state->counter);
        pim_vault_store(vault, &state->counter, value + (which == BY_ADDING ? old : 0));
        pim_vault_reply(vault, message->reply_to, &(pim_message){.word = {old}});
    } else {
        use_mailbox(vault, &state->mailboxes[which], message);
    }
}

/* Half of the messages start a batch. */
static void handle(pim_vault *vault, void *state, const pim_message *first)
{
    serve(vault, state, first);
    for (pim_message next; first->word[1] % 2 && pim_vault_next(vault, &next);)
        serve(vault, state, &next);
}

static pim_service *open_service(pim_machine *machine, unsigned vault)
{
    const bool exists = vault < integer_setting(machine, "vaults");
    pim_service *service = pim_service_new(machine, exists ? vault : PIM_ON_HOST, handle,
                                           sizeof(struct service_state));
    assert_non_null(service);
    return service;
}

void services_open(pim_machine *machine, pim_service *services[SERVICES])
{
    services[0] = open_service(machine, 0);
    services[1] = open_service(machine, PIM_ON_HOST);
    services[2] = open_service(machine, 1);
    ((struct service_state *)pim_service_state(services[2]))->forwards_to =
        open_service(machine, 0);
}

const struct service_state *service_books(pim_service *service)
{
    const struct service_state *state = pim_service_state(service);
    return state->forwards_to ? pim_service_state(state->forwards_to) : state;
}
