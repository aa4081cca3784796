#include "runtime/order.h"

#include <pimrt/random.h>
#include <stdio.h>
#include <stdlib.h>

/* A transaction's note is its serial number above the place of its result. */
enum { RESULT_BITS = 8, BLOCKING = PIM_MAX_LOADS, NO_RESULT };

static void describe_memory(const void *object, char *text, size_t size)
{
    (void)object;
    (void)snprintf(text, size, "memory");
}

static const struct wait_reason memory_wait = {describe_memory, true};

static const struct order_config *config_of(const struct client *client)
{
    return &client->machine->config.order;
}

static bool is_unsettled(const struct client *client)
{
    return client->core.agent.now_ps < client->order->settles_ps;
}

static void remind(struct client *client, uint64_t due_ps)
{
    struct order_port *port = client->order;
    if (port->reminder_ps && port->reminder_ps <= due_ps)
        return;
    port->reminder_ps = due_ps;
    agent_remind(&client->core.agent, due_ps, &(struct message){.tag = TAG_BACKGROUND});
}

/* Only a request to the units' memory may depart later than now, as those keep no order. */
static ALWAYS_INLINE void request(struct client *client, uint64_t depart_ps,
                                  const struct access *access, uint32_t tag, uint64_t note)
{
    struct agent *core = &client->core.agent;
    if (UNLIKELY(access_is_scoped(access)))
        hierarchy_request(client->machine->bulk.hierarchy, core, access, tag, note);
    else
        memory_request(machine_memory(client->machine), core, depart_ps, access, tag, note);
}

static void complete(struct order_port *port, uint32_t index, uint64_t value)
{
    const uint32_t place = port->controller.at[index].note % (1U << RESULT_BITS);
    if (place != NO_RESULT)
        port->results[place] = value;

    controller_complete(&port->controller, index);
}

/* Starts all that may start. One pass is enough, as only earlier transactions hold one back. */
static void pump(struct client *client)
{
    struct order_port *port = client->order;
    struct agent *core = &client->core.agent;
    for (uint32_t index = 0; index < port->controller.count; index++) {
        struct transaction *it = &port->controller.at[index];
        uint64_t value = 0;
        const enum verdict verdict = it->issued
                                         ? MUST_WAIT
                                         : controller_decide(&port->controller, config_of(client),
                                                             index, is_unsettled(client), &value);
        if (verdict == MUST_WAIT) {
            if (!it->issued && is_unsettled(client))
                remind(client, port->settles_ps);
        } else if (verdict == MAY_FORWARD || !it->kinds) {
            complete(port, index--, value);
        } else if (it->ready_ps > core->now_ps && !port->hurried && !running_worker->attached) {
            remind(client, it->ready_ps);
        } else { /* An attached thread would miss a timer, so its store lingers on the way. */
            it->issued = true;
            request(client, port->hurried ? core->now_ps : later_of(core->now_ps, it->ready_ps),
                    &it->access, TAG_BACKGROUND, it->note);
        }
    }
    trace_counter(core, "transactions", port->controller.count);
}

/* A reply or a timer has come, whatever the core is doing. */
static void react(struct core *core, const struct message *message)
{
    struct client *client = (struct client *)core;
    struct order_port *port = client->order;
    if (message->kind != MEMORY_REPLY)
        port->reminder_ps = 0;
    for (uint32_t index = 0; message->kind == MEMORY_REPLY && index < port->controller.count;
         index++) {
        if (port->controller.at[index].note == message->word[MEMORY_WORD_NOTE]) {
            port->settles_ps = later_of(port->settles_ps, message->word[REPLY_WORD_SETTLES]);
            complete(port, index, message->word[REPLY_WORD_VALUE]);
            break;
        }
    }
    pump(client);
}

typedef bool condition(const struct client *client, unsigned arg);

/*
 * Stalls until @p holds. With @p hurry, lingering stores leave at once.
 * @return false on failure.
 */
static bool stall_until(struct client *client, condition *holds, unsigned arg, bool hurry)
{
    struct order_port *port = client->order;
    bool alive = true;
    for (port->hurried = hurry; alive && !holds(client, arg);) {
        if (is_unsettled(client))
            remind(client, port->settles_ps);
        if (hurry)
            pump(client);
        if (holds(client, arg))
            break;
        const struct message *message =
            core_await(&client->core, TAG_BACKGROUND, &memory_wait, NULL);
        if ((alive = message != NULL))
            react(&client->core, message);
    }
    port->hurried = false;
    if (!alive)
        client_stranded(client);
    return alive;
}

static bool has_room(const struct client *client, unsigned unused)
{
    (void)unused;
    return !controller_is_full(&client->order->controller, config_of(client));
}

/* An attached thread's controller stands still between calls, so all must be on its way by then. */
static bool may_go_on(const struct client *client, unsigned unused)
{
    const struct controller *controller = &client->order->controller;
    (void)unused;
    for (uint32_t index = 0; running_worker->attached && index < controller->count; index++)
        if (!controller->at[index].issued)
            return false;
    return !controller_stalls(controller, config_of(client), is_unsettled(client));
}

static bool is_complete(const struct client *client, unsigned place)
{
    const struct controller *controller = &client->order->controller;
    for (uint32_t index = 0; index < controller->count; index++)
        if (controller->at[index].note % (1U << RESULT_BITS) == place)
            return false;
    return true;
}

static bool is_drained(const struct client *client, unsigned kinds)
{
    const struct controller *controller = &client->order->controller;
    for (uint32_t index = 0; index < controller->count; index++)
        if ((controller->at[index].kinds | controller->at[index].separates) & kinds)
            return false;
    return !is_unsettled(client);
}

static bool admits(const struct client *client, unsigned kinds)
{
    return controller_admits(&client->order->controller, config_of(client), kinds,
                             is_unsettled(client));
}

bool order_open(struct client *client)
{
    struct agent *core = &client->core.agent;
    if (!client->order && (client->order = calloc(1, sizeof *client->order))) {
        client->order->random =
            pim_random_stream(core->engine->config.seed, UINT64_C(1) << 32 | core->id);
        client->core.react = react;
    }
    if (!client->order)
        engine_fail(core->engine, PIM_ENOMEM,
                    "the host has no memory for a transaction controller");
    return client->order != NULL;
}

static bool enter(struct client *client, struct transaction transaction, unsigned place)
{
    if (!order_open(client) || !stall_until(client, has_room, 0, true))
        return false;
    struct order_port *port = client->order;
    const struct agent *core = &client->core.agent;
    transaction.note = port->next_serial++ << RESULT_BITS | place;
    const bool may_linger = transaction.access.op == MEMORY_OPERATE
                                ? port->operations_linger || config_of(client)->operations_linger
                                : transaction.access.op == MEMORY_STORE;
    if (place == NO_RESULT && may_linger && config_of(client)->write_buffer &&
        pim_random(&port->random) % 2)
        transaction.ready_ps =
            core->now_ps +
            pim_random_below(&port->random, (uint32_t)engine_latency_ps(
                                                core->engine, config_of(client)->linger_ns));
    controller_add(&port->controller, &transaction);
    pump(client);
    return true;
}

/* The cycle of an instruction that is not waited for. */
static void go_on(struct client *client)
{
    if (stall_until(client, may_go_on, 0, true) &&
        core_sleep_until(&client->core, client->core.agent.now_ps + client->cycle_ps))
        core_sent(&client->core);
}

uint64_t order_await_direct(struct client *client)
{
    const struct message *reply = core_await(&client->core, TAG_REPLY, &memory_wait, NULL);
    if (LIKELY(reply))
        return reply->word[REPLY_WORD_VALUE];
    client_stranded(client);
    return 0;
}

uint64_t order_access(struct client *client, const struct access *access, unsigned kinds)
{
    const struct order_rules *rules = &order_rules[config_of(client)->model];
    /* A store that the next access would wait for anyway is not buffered. */
    const bool blocks =
        kinds & LOADS || rules->load_waits_for & STORES || access->bytes == sizeof(struct line);
    if (LIKELY(blocks && !rules->stores_spread &&
               !(client->order && client->order->controller.count))) {
        request(client, client->core.agent.now_ps, access, TAG_REPLY, 0);
        return order_await_direct(client);
    }
    if (!enter(client, (struct transaction){*access, (uint8_t)kinds},
               blocks ? BLOCKING : NO_RESULT))
        return 0;
    if (blocks)
        return stall_until(client, is_complete, BLOCKING, kinds & STORES)
                   ? client->order->results[BLOCKING]
                   : 0;
    go_on(client);
    return 0;
}

int order_start(struct client *client, const struct access *access, unsigned kinds)
{
    if (!order_open(client))
        return client_stranded(client);
    struct order_port *port = client->order;
    if (port->tickets_taken == UINT64_MAX)
        return FAIL(PIM_EMISUSE, "pim_load_start: this core already has %d loads to finish",
                    PIM_MAX_LOADS);
    const int ticket = __builtin_ctzll(~port->tickets_taken);
    port->tickets_taken |= UINT64_C(1) << ticket;
    if (enter(client, (struct transaction){*access, (uint8_t)kinds}, (unsigned)ticket))
        go_on(client);
    return ticket;
}

uint64_t order_finish(struct client *client, int ticket)
{
    const bool done = stall_until(client, is_complete, (unsigned)ticket, false);
    client->order->tickets_taken &= ~(UINT64_C(1) << ticket);
    return done ? client->order->results[ticket] : 0;
}

void order_separate(struct client *client, unsigned kinds)
{
    if (enter(client, (struct transaction){.separates = (uint8_t)kinds}, NO_RESULT))
        go_on(client);
}

void order_post(struct client *client, const struct access *access)
{
    const struct order_config *config = config_of(client);
    const struct transaction transaction = bulk_transaction(config, access);
    if (order_open(client) && !controller_ignores(&client->order->controller, config, access) &&
        enter(client, transaction, NO_RESULT) &&
        (!transaction.separates || stall_until(client, is_drained, transaction.separates, true)))
        go_on(client);
}

void order_drain(struct client *client, unsigned kinds)
{
    if (client->order)
        stall_until(client, is_drained, kinds, true);
}

void order_await_admission(struct client *client, unsigned kinds)
{
    stall_until(client, admits, kinds, true);
}
