/* The client side of the vaults. */
#include <pimrt/vault.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "runtime/order.h"

/* A ticket is a slot in its low bits and a round above them, so that a stale reply fits none. */
enum { TICKET_ROUNDS = (UINT16_MAX + 1) / PIM_MAX_REQUESTS };

pim_service *pim_service_new(pim_machine *machine, unsigned vault, pim_handler *handler,
                             size_t state_bytes)
{
    if (MISSING(machine))
        return NULL;
    const struct config *config = &machine->config;
    if (!handler)
        return FAIL(NULL, "pim_service_new: handler is NULL");
    if (vault == PIM_ON_HOST)
        vault = config->vault.count;
    else if (vault >= config->vault.count)
        return FAIL(NULL, "pim_service_new: there is no vault %u; vaults=%" PRIu32, vault,
                    config->vault.count);
    if (state_bytes > (uint64_t)config->vault.memory_mb << 20)
        return FAIL(NULL, "pim_service_new: %zu bytes of state do not fit vault.memory_mb=%" PRIu32,
                    state_bytes, config->vault.memory_mb);

    pthread_mutex_lock(&machine->lock);
    if (!machine->vaults[vault])
        machine->vaults[vault] = vault_new(&machine->net, &config->vault, &config->shape, vault);
    pim_vault *device = machine->vaults[vault];
    pthread_mutex_unlock(&machine->lock);
    if (!device)
        return FAIL(NULL, "pim_service_new: the host has no memory for vault %u", vault);

    /* Cores read the service and the vault writes the state, so they share no cache line. */
    _Static_assert(sizeof(pim_service) <= NO_SHARING, "the state follows the service");
    pim_service *service = machine_own(machine, NO_SHARING + state_bytes, NULL);
    if (service)
        *service =
            (pim_service){device, handler, machine, (char *)service + NO_SHARING, state_bytes};
    return service;
}

void *pim_service_state(pim_service *service)
{
    return MISSING(service) ? NULL : service->state;
}

int pim_service_visit(pim_service *service,
                      int (*visitor)(pim_vault *vault, void *state, void *arg), void *arg)
{
    if (MISSING(service))
        return PIM_EINVAL;
    if (!visitor)
        return FAIL(PIM_EINVAL, "pim_service_visit: visitor is NULL");
    const struct engine *engine = service->machine->engine;
    const int earlier_failure = engine_failure(engine);
    int result = machine_require_rest(service->machine, __func__);
    if (!result)
        result = vault_visit(service, visitor, arg);
    return engine_failure(engine) != earlier_failure ? error_from_engine(engine) : result;
}

static void describe_reply(const void *service, char *text, size_t size)
{
    const struct agent *vault = &((const pim_service *)service)->vault->agent;
    (void)snprintf(text, size, "a reply from %s %" PRIu32, vault->type->name, vault->index);
}

static const struct wait_reason reply_wait = {describe_reply, false};

static ALWAYS_INLINE void send(struct client *client, const pim_service *service,
                               const pim_message *message, pim_reply_to reply_to, uint16_t flags)
{
    struct agent *agent = &client->core.agent;
    struct message packed = vault_pack(message, service, reply_to);
    packed.flags = flags;
    order_before(client, RELEASES);
    net_send(&client->machine->net, agent, &service->vault->agent, agent->now_ps, &packed);
}

/* Sends a request. @return Its ticket, which is the tag that its reply will have. */
static ALWAYS_INLINE int request(struct client *client, const pim_service *service,
                                 const pim_message *message, const char *call)
{
    if (UNLIKELY(client->tickets_taken == UINT64_MAX))
        return FAIL(PIM_EMISUSE, "%s: this core already has %d requests unanswered", call,
                    PIM_MAX_REQUESTS);
    const unsigned slot = (unsigned)__builtin_ctzll(~client->tickets_taken);
    const unsigned round = client->ticket_round + 1 < TICKET_ROUNDS ? client->ticket_round + 1U : 1;
    const uint16_t tag = (uint16_t)(round * PIM_MAX_REQUESTS + slot);
    send(client, service, message, vault_reply_to(&client->core.agent, tag), 0);
    client->ticket_round = (uint16_t)round;
    client->tickets_taken |= UINT64_C(1) << slot;
    client->tickets[slot] = (struct ticket){service, client->core.agent.now_ps, tag};
    return tag;
}

/* A request takes at least a cycle, so time passes in a polling loop even if the answer takes none.
 */
static ALWAYS_INLINE int await_reply(struct client *client, unsigned ticket, pim_message *reply)
{
    const unsigned slot = ticket % PIM_MAX_REQUESTS;
    const struct message *message =
        core_await(&client->core, ticket, &reply_wait, client->tickets[slot].service);
    client->tickets_taken &= ~(UINT64_C(1) << slot);
    if (UNLIKELY(!message))
        return client_stranded(client);
    vault_unpack(message, PIM_NO_REPLY, reply);
    const uint64_t earliest_ps = client->tickets[slot].sent_ps + client->cycle_ps;
    if (UNLIKELY(client->core.agent.now_ps < earliest_ps) &&
        !core_sleep_until(&client->core, earliest_ps))
        return client_stranded(client);
    return 0;
}

int pim_service_call(pim_service *service, pim_message *message)
{
    if (MISSING(service) || MISSING(message))
        return PIM_EINVAL;
    struct client *client = client_enter_machine(service->machine, __func__);
    const int ticket = client ? request(client, service, message, __func__) : PIM_EMISUSE;
    return ticket < 0 ? ticket : await_reply(client, (unsigned)ticket, message);
}

int pim_service_request(pim_service *service, const pim_message *message)
{
    if (MISSING(service) || MISSING(message))
        return PIM_EINVAL;
    struct client *client = client_enter_machine(service->machine, __func__);
    const int ticket = client ? request(client, service, message, __func__) : PIM_EMISUSE;
    return ticket < 0 || core_sent(&client->core) ? ticket : client_stranded(client);
}

int pim_service_wait(int ticket, pim_message *reply)
{
    if (MISSING(reply))
        return PIM_EINVAL;
    struct client *client = client_enter(__func__);
    if (!client)
        return PIM_EMISUSE;
    const unsigned slot = (unsigned)ticket % PIM_MAX_REQUESTS;
    if (!(client->tickets_taken >> slot & 1) || client->tickets[slot].tag != ticket)
        return FAIL(PIM_EMISUSE, "pim_service_wait: %d is not an open ticket of this core", ticket);
    return await_reply(client, (unsigned)ticket, reply);
}

int pim_service_post(pim_service *service, const pim_message *message)
{
    if (MISSING(service) || MISSING(message))
        return PIM_EINVAL;
    struct client *client = client_enter_machine(service->machine, __func__);
    if (!client)
        return PIM_EMISUSE;
    const struct vault_config *config = &client->machine->config.vault;
    if (!client->posts && !(client->posts = calloc(config->count + 1, sizeof *client->posts)))
        return FAIL(PIM_ENOMEM, "pim_service_post: the host has no memory to count posts");

    uint16_t *posts = &client->posts[service->vault->agent.index];
    const bool window_full = ++*posts == config->post_window;
    send(client, service, message, PIM_NO_REPLY, window_full ? VAULT_ACKNOWLEDGE : 0);
    if (!window_full)
        return core_sent(&client->core) ? 0 : client_stranded(client);
    *posts = 0;
    return core_await(&client->core, TAG_REPLY, &reply_wait, service) ? 0 : client_stranded(client);
}
