/* Handing out the units' memory. */
#include <pimrt/memory.h>

#include <errno.h>
#include <inttypes.h>

#include "runtime/machine.h"

struct memory *machine_open_memory(pim_machine *machine, unsigned unit, const char *call)
{
    if (unit >= machine->config.shape.units)
        return FAIL(NULL, "%s: there is no unit %u; units=%" PRIu32, call, unit,
                    machine->config.shape.units);
    struct memory *memory = machine_memory(machine);
    if (memory)
        return memory;
    memory = memory_new(&machine->net, &machine->config.memory, &machine->config.order);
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
                  "unit.memory_mb, and ulimit -v if it is set",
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
