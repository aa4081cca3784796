/* The client side of the units' memory. */
#include <pimrt/memory.h>

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "runtime/client.h"

struct memory *machine_open_memory(pim_machine *machine, unsigned unit, const char *call)
{
    if (unit >= machine->config.shape.units)
        return FAIL(NULL, "%s: there is no unit %u; units=%" PRIu32, call, unit,
                    machine->config.shape.units);
    struct memory *memory = machine_memory(machine);
    if (memory)
        return memory;
    memory = memory_new(&machine->net, &machine->config.memory);
    if (!memory)
        return FAIL(NULL, "%s: cannot reserve the units' memory: %s; lower unit.memory_mb", call,
                    strerror(errno));
    /* Publishes the memory; pairs with the acquire in machine_memory(). */
    atomic_store_explicit(&machine->memory, memory, memory_order_release);
    return memory;
}

static void *allocate(struct memory *memory, unsigned unit, size_t bytes)
{
    if (!memory_open_unit(memory, unit))
        return FAIL(NULL, "pim_alloc: the host has no memory for unit %u", unit);
    struct heap *heap = &memory->units[unit].heap;
    void *block = heap_take(heap, bytes, CACHE_LINE);
    if (!block)
        error_set("pim_alloc: unit %u has no room for %zu bytes, with %zu of %zu in use; raise "
                  "unit.memory_mb",
                  unit, bytes, heap->in_use, heap->capacity);
    return block;
}

void *pim_alloc(pim_machine *machine, unsigned unit, size_t bytes)
{
    if (MISSING(machine))
        return NULL;
    pthread_mutex_lock(&machine->lock);
    struct memory *memory = machine_open_memory(machine, unit, __func__);
    void *block = memory ? allocate(memory, unit, bytes) : NULL;
    pthread_mutex_unlock(&machine->lock);
    return block;
}

static void describe_access(const void *node, char *text, size_t size)
{
    (void)snprintf(text, size, "the memory of unit %" PRIu32, ((const struct agent *)node)->index);
}

static const struct wait_reason memory_wait = {describe_access, true};

/* Ends the run, after which await_memory() does not return to a spawned core. */
static COLD void refuse(const struct client *client, const void *address, const char *what,
                        const char *call)
{
    const struct agent *core = &client->core.agent;
    engine_fail(core->engine, PIM_EMISUSE, "%s on %s %" PRIu32 ": %p is not %s from pim_alloc()",
                call, core->type->name, core->index, address, what);
}

/* @return The word that a load read, or 0 once the machine has failed. */
static ALWAYS_INLINE uint64_t await_memory(struct client *client, const struct memory_node *node)
{
    const struct message *reply = core_await(&client->core, TAG_REPLY, &memory_wait, node);
    if (LIKELY(reply))
        return reply->word[0];
    client_stranded(client);
    return 0;
}

static ALWAYS_INLINE uint64_t access_word(struct client *client, enum memory_op op,
                                          const uint64_t *address, uint64_t value, const char *call)
{
    struct agent *core = &client->core.agent;
    const struct memory *memory = machine_memory(client->machine);
    const struct memory_node *node = memory && (uintptr_t)address % sizeof *address == 0
                                         ? memory_node_of(memory, address, sizeof *address)
                                         : NULL;
    if (LIKELY(node))
        memory_request(memory, core, core->now_ps, op, memory_address(memory, address), value);
    else
        refuse(client, address, "an aligned word of memory", call);
    return await_memory(client, node);
}

uint64_t pim_load(const uint64_t *address)
{
    struct client *client = client_enter(__func__);
    if (LIKELY(client))
        return access_word(client, MEMORY_LOAD, address, 0, __func__);
    return address ? *address : 0;
}

void pim_store(uint64_t *address, uint64_t value)
{
    struct client *client = client_enter(__func__);
    if (LIKELY(client))
        access_word(client, MEMORY_STORE, address, value, __func__);
    else if (address)
        *address = value;
}

void pim_fence(void)
{
    /* Each access is complete before its call returns, so none is left to wait for. */
    if (client_enter(__func__))
        pim_compute(1);
}

/* A hit only moves the core's time on: the data is the core's alone, so nobody could tell. */
static void access_cached(const void *address, size_t bytes, bool is_write, const char *call)
{
    struct client *client = client_enter(call);
    if (!client || !bytes)
        return;
    struct agent *core = &client->core.agent;
    const struct memory *memory = machine_memory(client->machine);
    const struct cache_config *l1 = &client->machine->config.memory.l1;
    const struct memory_node *node = memory ? memory_node_of(memory, address, bytes) : NULL;
    if (UNLIKELY(!node))
        refuse(client, address, "memory", call);
    else if (UNLIKELY(!client->cache.lines) && !cache_init(&client->cache, l1))
        engine_fail(core->engine, PIM_ENOMEM, "%s: the host has no memory for a cache", call);
    if (UNLIKELY(!node || !client->cache.lines)) {
        await_memory(client, node);
        return;
    }

    const uint64_t first = memory_address(memory, address);
    for (uint64_t line = first / CACHE_LINE * CACHE_LINE; line < first + bytes;
         line += CACHE_LINE) {
        uint64_t victim;
        core->now_ps += l1->cycles * client->cycle_ps;
        if (cache_access(&client->cache, line, is_write, &victim))
            continue;
        memory_request(memory, core, core->now_ps, MEMORY_READ_LINE, line, 0);
        if (victim != NO_VICTIM)
            memory_request(memory, core, core->now_ps, MEMORY_WRITE_LINE, victim, 0);
        await_memory(client, node);
    }
}

void pim_read_cached(const void *address, size_t bytes)
{
    access_cached(address, bytes, false, __func__);
}

void pim_write_cached(void *address, size_t bytes)
{
    access_cached(address, bytes, true, __func__);
}
