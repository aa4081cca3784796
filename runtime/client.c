/* Giving cores their code, and the calls by which a core spends and reads its time. */
#include "runtime/client.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "emu/engine/host/thread.h"
#include "emu/engine/native/crew.h"
#include "runtime/order.h"

static void client_destroy(struct agent *agent)
{
    struct client *client = (struct client *)agent;
    free(client->error);
    free(client->posts);
    free(client->order);
    cache_free(&client->cache);
    core_destroy(agent);
}

const struct agent_type client_types[SIDE_COUNT] = {
    [PIM_HOST] = {"host core", ROLE_CORE, NULL, client_destroy},
    [PIM_NDP] = {"NDP core", ROLE_CORE, NULL, client_destroy},
};

void error_outside_core(const char *call)
{
    if (running_worker)
        error_set("%s: a vault handler is not a core; it has the pim_vault_ calls", call);
    else
        error_set("%s: called from outside a core; call it from a body given to pim_spawn(), or "
                  "after pim_attach()",
                  call);
}

static bool is_free(const struct client *client)
{
    return !client || core_state(&client->core) == CORE_FREE;
}

/* Checks that @p count cores of @p side are free. Call it under the machine's lock. */
static int require_cores(const pim_machine *machine, pim_side side, unsigned count,
                         const char *call)
{
    if (side != PIM_HOST && side != PIM_NDP)
        return FAIL(PIM_EINVAL, "%s: the side must be PIM_HOST or PIM_NDP", call);
    const uint32_t total = side_cores(machine, side);
    uint32_t available = 0;
    for (uint32_t i = 0; i < total && available < count; i++)
        available += is_free(machine->clients[side][i]);
    if (available < count)
        return FAIL(PIM_EINVAL,
                    "%s: %u %s%s wanted, but %" PRIu32 " of %" PRIu32 " are free; raise %s", call,
                    count, client_types[side].name, count == 1 ? " is" : "s are", available, total,
                    side == PIM_HOST ? "host.cores" : "units or unit.cores");
    return 0;
}

/* The first free core from *number on, reset for a new occupant; NULL if out of memory. */
static struct client *next_free(pim_machine *machine, pim_side side, uint32_t *number)
{
    while (!is_free(machine->clients[side][*number]))
        ++*number;
    const uint32_t index = (*number)++;
    struct client *client = machine->clients[side][index];
    if (!client) {
        client = agent_new(machine->engine, &client_types[side], sizeof *client, index,
                           client_place(machine, side, index));
        if (!client)
            return NULL;
        const struct shape_config *shape = &machine->config.shape;
        core_init(&client->core);
        client->machine = machine;
        client->cycle_ps = engine_latency_ps(
            machine->engine, 1 / (side == PIM_HOST ? shape->host_ghz : shape->unit_ghz));
        if (!engine_add(&client->core.agent))
            return NULL;
        machine->clients[side][index] = client;
    }
    if (side == PIM_HOST)
        atomic_store_explicit(&machine->has_host_cores, true, memory_order_relaxed);
    free(client->error);
    client->error = NULL;
    client->tickets_taken = 0;
    if (client->order) {
        client->order->tickets_taken = 0;
        client->order->reminder_ps = 0;
        client->order->operations_linger = false;
    }
    return client;
}

static void run_body(unsigned index, void *arg)
{
    struct client *client = (struct client *)running_core;
    client->body(index, arg);
    order_drain(client, ALL | BULK);
}

static int spawn(pim_machine *machine, pim_side side, unsigned count,
                 void (*body)(unsigned, void *), void *arg)
{
    uint32_t number = 0;
    for (unsigned i = 0; i < count; i++) {
        struct client *client = next_free(machine, side, &number);
        if (!client || !core_reserve_stack(&client->core))
            return FAIL(PIM_ENOMEM,
                        "pim_spawn: no room for the stack of core %u of %u: %s; lower stack_kb, or "
                        "raise ulimit -v or vm.max_map_count",
                        i, count, strerror(errno));
    }

    /* The lock keeps a run from starting with only some of these cores. */
    struct engine *engine = machine->engine;
    pthread_mutex_lock(&engine->lock);
    const bool running = engine->running;
    number = 0;
    for (unsigned i = 0; !running && i < count; number++) {
        struct client *client = machine->clients[side][number];
        if (is_free(client)) {
            client->body = body;
            core_assign(&client->core, run_body, i++, arg);
        }
    }
    pthread_mutex_unlock(&engine->lock);
    return running ? FAIL(PIM_EMISUSE, "pim_spawn: a run is under way; spawn before pim_run()") : 0;
}

int pim_spawn(pim_machine *machine, pim_side side, unsigned count,
              void (*body)(unsigned index, void *arg), void *arg)
{
    if (MISSING(machine))
        return PIM_EINVAL;
    if (!body)
        return FAIL(PIM_EINVAL, "pim_spawn: body is NULL");
    pthread_mutex_lock(&machine->lock);
    int result = require_cores(machine, side, count, __func__);
    if (!result)
        result = spawn(machine, side, count, body, arg);
    pthread_mutex_unlock(&machine->lock);
    return result;
}

/* Its destructor detaches a thread that exits while attached. */
static pthread_key_t attachment;
static int attachment_error;

static void detach_at_exit(void *client)
{
    (void)client;
    pim_detach();
}

static void create_attachment(void)
{
    attachment_error = pthread_key_create(&attachment, detach_at_exit);
}

int pim_attach(pim_machine *machine, pim_side side)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (MISSING(machine))
        return PIM_EINVAL;
    if (running_worker)
        return FAIL(PIM_EMISUSE, "pim_attach: this thread already runs a core");
    if (!machine->engine->crew)
        return FAIL(PIM_EMISUSE, "pim_attach: it needs clock=native; under the virtual clock, use "
                                 "pim_spawn()");
    pthread_once(&once, create_attachment);
    if (attachment_error || pthread_setspecific(attachment, machine))
        return FAIL(PIM_ESYSTEM, "pim_attach: no thread-specific key is left");

    pthread_mutex_lock(&machine->lock);
    uint32_t number = 0;
    const int result = require_cores(machine, side, 1, __func__);
    struct client *client = result ? NULL : next_free(machine, side, &number);
    if (client)
        core_set_state(&client->core, CORE_LIVE);
    pthread_mutex_unlock(&machine->lock);
    if (!client)
        return result ? result : FAIL(PIM_ENOMEM, "pim_attach: the host has no memory for a core");
    const int cancellation = cancellation_suspend();
    const int failure = crew_attach(machine->engine->crew, &client->core);
    cancellation_resume(cancellation);
    if (!failure)
        return 0;
    core_set_state(&client->core, CORE_FREE);
    return error_from_engine(machine->engine);
}

void pim_detach(void)
{
    if (!thread_is_attached()) {
        error_set("pim_detach: this thread is not attached");
        return;
    }
    struct client *client = client_enter(__func__);
    const int cancellation = cancellation_suspend();
    order_drain(client, ALL | BULK);
    crew_detach(client->machine->engine->crew, running_core);
    cancellation_resume(cancellation);
}

static ALWAYS_INLINE void spend(struct client *client, uint64_t count, uint64_t each_ps)
{
    struct agent *agent = &client->core.agent;
    core_sleep_until(&client->core, engine_time_after(agent, agent->now_ps, count, each_ps));
}

void pim_compute(uint64_t instructions)
{
    struct client *client = client_enter(__func__);
    if (LIKELY(client))
        spend(client, instructions, client->cycle_ps);
}

void pim_delay_ns(double ns)
{
    struct client *client = client_enter(__func__);
    if (UNLIKELY(!client))
        return;
    const struct engine *engine = running_worker->engine;
    if (UNLIKELY(!(ns >= 0)))
        error_set("pim_delay_ns: %g is not a span of time", ns);
    else
        spend(client, 1, ns < MAX_TIME_PS / 1e3 ? engine_latency_ps(engine, ns) : MAX_TIME_PS);
}

double pim_now_ns(void)
{
    const struct client *client = client_enter(__func__);
    return client ? agent_now_ns(&client->core.agent, client->core.agent.now_ps) : 0;
}

int pim_core_id(void)
{
    const struct client *client = client_enter(__func__);
    return client ? (int)client->core.agent.index : PIM_EMISUSE;
}

int pim_core_unit(void)
{
    const struct client *client = client_enter(__func__);
    if (client && client->core.agent.place == PLACE_HOST)
        return FAIL(PIM_EMISUSE, "pim_core_unit: a host core is in no unit");
    return client ? client->core.agent.place : PIM_EMISUSE;
}
