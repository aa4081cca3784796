/*
 * The client side of the Synchronization Engines.
 *
 * The SEs alone decide who gets a lock. The variable also records what it is and who holds it,
 * outside the model, so that misuse is refused before any message leaves and a deadlock can be
 * told.
 */
#include <pimrt/syncron.h>

#include <inttypes.h>
#include <stdio.h>

#include "runtime/client.h"

enum var_use { USE_DESTROYED, USE_NONE, USE_LOCK, USE_UNIT_BARRIER, USE_BARRIER };

/* How a barrier of as many cores as the units have is counted; fixed by its first such wait. */
enum gathering { GATHER_UNDECIDED, GATHER_UNITS, GATHER_CORES };

struct syncron_var {
    void *heap_link; /* The heap's, once the variable is destroyed. */
    pim_machine *machine;
    const struct agent *_Atomic holder;
    uint32_t number; /* In order of creation, for messages. */
    _Atomic uint8_t use;
    _Atomic uint8_t gathering;
};

static const char *const use_names[] = {
    [USE_LOCK] = "lock",
    [USE_UNIT_BARRIER] = "barrier within a unit",
    [USE_BARRIER] = "barrier across units",
};

static syncron_var *create(pim_machine *machine, struct memory *memory, unsigned unit)
{
    const struct config *config = &machine->config;
    if (!machine->sync.net)
        sync_init(&machine->sync, &machine->net, memory, &config->shape, &config->sync);
    bool ready = net_connect_units(&machine->net);
    for (uint16_t place = 0; ready && !machine->syncron_vars && place < config->shape.units;
         place++)
        ready = sync_open_engine(&machine->sync, place) != NULL;
    if (!ready)
        return FAIL(NULL, "syncron_create: the host has no memory for the SEs");

    syncron_var *var = heap_alloc(&memory->units[unit].heap, sizeof *var);
    if (!var)
        return FAIL(NULL, "syncron_create: unit %u is full; raise unit.memory_mb", unit);
    var->machine = machine;
    var->number = ++machine->syncron_vars;
    atomic_store_explicit(&var->use, USE_NONE, memory_order_relaxed);
    return var;
}

syncron_var *syncron_create(pim_machine *machine, unsigned unit)
{
    if (MISSING(machine))
        return NULL;
    pthread_mutex_lock(&machine->lock);
    struct memory *memory = machine_open_memory(machine, unit, __func__);
    syncron_var *var = memory ? create(machine, memory, unit) : NULL;
    pthread_mutex_unlock(&machine->lock);
    return var;
}

static const struct agent *holder_of(const syncron_var *var)
{
    return atomic_load_explicit(&var->holder, memory_order_relaxed);
}

/* A core that holds or waits on @p var, or NULL. Call it under the machine's lock. */
static const struct agent *find_user(const syncron_var *var)
{
    for (pim_side side = PIM_HOST; side <= PIM_NDP; side++) {
        /* Cores are made lowest first, so the first gap ends the list. */
        for (struct client **client = var->machine->clients[side]; *client; client++)
            /* Orders this before the holder's load below; pairs with the release in await(). */
            if (atomic_load_explicit(&(*client)->waits_on, memory_order_acquire) == var)
                return &(*client)->core.agent;
    }
    return holder_of(var);
}

int syncron_destroy(syncron_var *var)
{
    if (MISSING(var))
        return PIM_EINVAL;
    pim_machine *machine = var->machine;
    struct memory *memory = machine_memory(machine);
    int result = 0;
    pthread_mutex_lock(&machine->lock);
    const struct agent *user = find_user(var);
    if (atomic_load_explicit(&var->use, memory_order_relaxed) == USE_DESTROYED) {
        result = FAIL(PIM_EMISUSE, "syncron_destroy: variable #%" PRIu32 " is already destroyed",
                      var->number);
    } else if (user) {
        result = FAIL(PIM_EMISUSE, "syncron_destroy: %s %" PRIu32 " is using variable #%" PRIu32,
                      user->type->name, user->index, var->number);
    } else {
        atomic_store_explicit(&var->use, USE_DESTROYED, memory_order_relaxed);
        heap_free(&memory->units[memory_address(memory, var) >> memory->span_log2].heap, var,
                  sizeof *var);
    }
    pthread_mutex_unlock(&machine->lock);
    return result;
}

/* The slow part of enter(): a core's first call, a variable's first use, or misuse. */
static COLD int prepare(struct client *client, syncron_var *var, enum var_use use, const char *call)
{
    pim_machine *machine = client->machine;
    if (!client->se) {
        pthread_mutex_lock(&machine->lock);
        client->se = sync_open_engine(&machine->sync, client->core.agent.place);
        pthread_mutex_unlock(&machine->lock);
        if (!client->se)
            return FAIL(PIM_ENOMEM, "%s: the host has no memory for an SE", call);
    }
    uint8_t found = USE_NONE;
    if (atomic_compare_exchange_strong(&var->use, &found, (uint8_t)use) || found == use)
        return 0;
    if (found == USE_DESTROYED)
        return FAIL(PIM_EMISUSE, "%s: variable #%" PRIu32 " was destroyed", call, var->number);
    return FAIL(PIM_EMISUSE, "%s: variable #%" PRIu32 " is a %s, and cannot also be a %s", call,
                var->number, use_names[found], use_names[use]);
}

/* Finds the calling core, and checks that @p var can be used as @p use. */
static ALWAYS_INLINE int enter(struct client **client, syncron_var *var, enum var_use use,
                               const char *call)
{
    if (is_missing(var, "the variable", call))
        return PIM_EINVAL;
    *client = client_enter_machine(var->machine, call);
    if (UNLIKELY(!*client))
        return PIM_EMISUSE;
    if (LIKELY((*client)->se && atomic_load_explicit(&var->use, memory_order_relaxed) == use))
        return 0;
    return prepare(*client, var, use, call);
}

static ALWAYS_INLINE void send(struct client *client, const syncron_var *var, enum sync_op op,
                               uint64_t info, uint64_t core)
{
    const struct sync *sync = &client->machine->sync;
    struct agent *agent = &client->core.agent;
    sync_send(sync, agent, client->se, agent->now_ps, op, memory_address(sync->memory, var), info,
              core);
}

/* Waits for the SE's answer; with @p takes_lock, the core then holds @p var. */
static ALWAYS_INLINE const struct message *await(struct client *client, syncron_var *var,
                                                 const struct wait_reason *reason, bool takes_lock)
{
    atomic_store_explicit(&client->waits_on, var, memory_order_relaxed);
    const struct message *reply = core_await(&client->core, TAG_REPLY, reason, var);
    if (takes_lock && reply)
        atomic_store_explicit(&var->holder, &client->core.agent, memory_order_relaxed);
    /* The core never seems to have let go of the variable; pairs with find_user(). */
    atomic_store_explicit(&client->waits_on, NULL, memory_order_release);
    return reply;
}

static void describe_lock(const void *object, char *text, size_t size)
{
    const syncron_var *lock = object;
    const struct agent *holder = holder_of(lock);
    if (!holder) {
        (void)snprintf(text, size, "lock #%" PRIu32, lock->number);
        return;
    }
    const bool gone = core_state((const struct core *)holder) != CORE_LIVE;
    (void)snprintf(text, size, "lock #%" PRIu32 ", which %s %" PRIu32 " %s", lock->number,
                   holder->type->name, holder->index, gone ? "left without releasing" : "holds");
}

static void describe_barrier(const void *barrier, char *text, size_t size)
{
    (void)snprintf(text, size, "more cores at barrier #%" PRIu32,
                   ((const syncron_var *)barrier)->number);
}

static const struct wait_reason lock_wait = {describe_lock, true};
static const struct wait_reason barrier_wait = {describe_barrier, false};

int syncron_lock_acquire(syncron_var *lock)
{
    struct client *client;
    const int result = enter(&client, lock, USE_LOCK, __func__);
    if (UNLIKELY(result))
        return result;
    if (UNLIKELY(holder_of(lock) == &client->core.agent))
        return FAIL(PIM_EMISUSE, "syncron_lock_acquire: this core already holds lock #%" PRIu32,
                    lock->number);
    send(client, lock, LOCK_ACQUIRE_LOCAL, 0, 0);
    return await(client, lock, &lock_wait, true) ? 0 : client_stranded(client);
}

int syncron_lock_release(syncron_var *lock)
{
    if (MISSING(lock))
        return PIM_EINVAL;
    struct client *client = client_enter_machine(lock->machine, __func__);
    if (UNLIKELY(!client))
        return PIM_EMISUSE;
    if (UNLIKELY(holder_of(lock) != &client->core.agent))
        return FAIL(PIM_EMISUSE, "syncron_lock_release: this core does not hold lock #%" PRIu32,
                    lock->number);
    atomic_store_explicit(&lock->holder, NULL, memory_order_relaxed);
    send(client, lock, LOCK_RELEASE_LOCAL, 0, 0);
    return core_sent(&client->core) ? 0 : client_stranded(client);
}

static int wait_at_barrier(struct client *client, syncron_var *barrier, enum sync_op op,
                           unsigned cores, uint64_t gather, const char *call)
{
    send(client, barrier, op, cores, gather);
    const struct message *reply = await(client, barrier, &barrier_wait, false);
    if (!reply)
        return client_stranded(client);
    if (reply->word[SYNC_INFO])
        return FAIL(PIM_EMISUSE,
                    "%s: the count is %u, but cores at barrier #%" PRIu32 " wait for %" PRIu64,
                    call, cores, barrier->number, reply->word[SYNC_INFO]);
    return 0;
}

static int check_count(unsigned cores, uint32_t most, const char *call)
{
    if (cores && cores <= most)
        return 0;
    return FAIL(PIM_EINVAL, "%s: the count must be from 1 to %" PRIu32 ", not %u", call, most,
                cores);
}

int syncron_barrier_wait_within_unit(syncron_var *barrier, unsigned cores)
{
    struct client *client;
    int result = enter(&client, barrier, USE_UNIT_BARRIER, __func__);
    if (result)
        return result;
    const struct shape_config *shape = &client->machine->config.shape;
    const bool on_host = client->core.agent.place == PLACE_HOST;
    if ((result = check_count(cores, on_host ? shape->host_cores : shape->unit_cores, __func__)))
        return result;
    return wait_at_barrier(client, barrier, BARRIER_WAIT_LOCAL_WITHIN_UNIT, cores, 0, __func__);
}

/* A count of all NDP cores means just those, unless the machine has host cores in use. */
static bool gathers_units(const pim_machine *machine, syncron_var *barrier)
{
    const bool mixed = atomic_load_explicit(&machine->has_host_cores, memory_order_relaxed);
    uint8_t found = GATHER_UNDECIDED;
    if (atomic_compare_exchange_strong(&barrier->gathering, &found,
                                       mixed ? GATHER_CORES : GATHER_UNITS))
        return !mixed;
    return found == GATHER_UNITS;
}

int syncron_barrier_wait_across_units(syncron_var *barrier, unsigned cores)
{
    struct client *client;
    int result = enter(&client, barrier, USE_BARRIER, __func__);
    if (result)
        return result;
    const struct shape_config *shape = &client->machine->config.shape;
    if ((result = check_count(cores, shape_ndp_cores(shape) + shape->host_cores, __func__)))
        return result;
    const bool whole = cores == shape_ndp_cores(shape) && gathers_units(client->machine, barrier);
    if (whole && client->core.agent.place == PLACE_HOST)
        return FAIL(PIM_EMISUSE,
                    "%s: barrier #%" PRIu32 " already stands for all %u NDP cores, so a host core "
                    "cannot be one of them",
                    __func__, barrier->number, cores);
    return wait_at_barrier(client, barrier, BARRIER_WAIT_LOCAL_ACROSS_UNITS, cores,
                           whole ? WHOLE_UNIT : 0, __func__);
}
