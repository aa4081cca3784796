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

/* @return The word that a load read; 0 for a store, or once the machine has failed. */
static ALWAYS_INLINE uint64_t access_word(struct client *client, enum memory_op op,
                                          const uint64_t *address, uint64_t value, const char *call)
{
    struct core *core = &client->core;
    const struct memory *memory = machine_memory(client->machine);
    struct memory_node *node = memory ? memory_node_of(memory, address) : NULL;
    if (LIKELY(node))
        memory_request(node, &core->agent, op, address, value);
    else
        engine_fail(core->agent.engine, PIM_EMISUSE,
                    "%s on %s %" PRIu32 ": %p is not an aligned word of memory from pim_alloc()",
                    call, core->agent.type->name, core->agent.index, (const void *)address);
    const struct message *reply = core_await(core, TAG_REPLY, &memory_wait, node);
    if (LIKELY(reply))
        return reply->word[0];
    client_stranded(client);
    return 0;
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
