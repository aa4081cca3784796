/* A core's accesses to the units' memory. */
#include <pimrt/memory.h>

#include <inttypes.h>

#include "emu/memory/shared_word.h"
#include "runtime/order.h"
#include "runtime/process.h"

/* Ends the run. The wait that follows does not return to a spawned core. */
static COLD void refuse(struct client *client, const void *address, const char *what,
                        const char *call)
{
    const struct agent *core = &client->core.agent;
    const struct memory *memory = machine_memory(client->machine);
    if (memory && memory_was_freed(memory, address))
        engine_fail(
            core->engine, PIM_EMISUSE,
            "%s on %s %" PRIu32
            ": %p is not in a block from pim_alloc(); it was freed, or is past a block's end",
            call, core->type->name, core->index, address);
    else
        engine_fail(core->engine, PIM_EMISUSE,
                    "%s on %s %" PRIu32 ": %p is not %s from pim_alloc()", call, core->type->name,
                    core->index, address, what);
    order_await_direct(client);
}

/* Fills in the model's address of the word at @p address. @return false if there is none. */
static ALWAYS_INLINE bool locate(struct client *client, const void *address, struct access *access,
                                 const char *call)
{
    const struct memory *memory = machine_memory(client->machine);
    if (UNLIKELY(!memory || (uintptr_t)address % access->bytes ||
                 !memory_node_of(memory, address, access->bytes))) {
        refuse(client, address, "an aligned word of memory", call);
        return false;
    }
    access->address = memory_address(memory, address);
    return true;
}

static void read_back(struct client *client, uint64_t address, uint32_t bytes)
{
    struct access load = {.address = address, .op = MEMORY_LOAD, .bytes = bytes};
    if (LIKELY(running_worker->pace != PACE_HALTED))
        order_access(client, &load, LOADS);
}

/* An access on the real host, for a thread that is not a core or whose machine has failed. */
static COLD uint64_t make_uncharged(void *address, enum memory_op op, uint32_t bytes,
                                    uint64_t value, uint64_t expected)
{
    const struct access access = {0, value, expected, op, bytes};
    if (!address)
        return 0;
    if (!running_worker)
        process_count_uncharged(address);
    if ((uintptr_t)address % bytes)
        return access_perform(&access, address);
    const uint64_t read = shared_perform(&access, address);
    /* No later load passes a store, so such threads are as strict as any order.model. */
    atomic_thread_fence(memory_order_seq_cst);
    return read;
}

static ALWAYS_INLINE uint64_t make(const void *address, struct access access, unsigned kinds,
                                   const char *call)
{
    struct client *client = client_enter_or_fail(call);
    if (LIKELY(client)) {
        if (!locate(client, address, &access, call))
            return 0;
        const uint64_t value = order_access(client, &access, kinds);
        if (access.op == MEMORY_STORE && client->locks_held &&
            client->machine->config.sync.read_back)
            read_back(client, access.address, access.bytes);
        if (LIKELY(running_worker->pace != PACE_HALTED) || !running_worker->attached)
            return value;
        client_stranded(client); /* Its thread may be waiting for a flag, and must get to leave. */
    }
    return make_uncharged((void *)(uintptr_t)address, access.op, access.bytes, access.value,
                          access.expected);
}

#define ACCESS(address, what, operand, kinds)                                                      \
    make(address, (struct access){.value = (operand), .op = (what), .bytes = sizeof *(address)},   \
         kinds, __func__)

uint64_t pim_load(const uint64_t *address)
{
    return ACCESS(address, MEMORY_LOAD, 0, LOADS);
}

uint32_t pim_load32(const uint32_t *address)
{
    return (uint32_t)ACCESS(address, MEMORY_LOAD, 0, LOADS);
}

union bits {
    uint64_t word;
    double real;
};

double pim_load_double(const double *address)
{
    return (union bits){ACCESS(address, MEMORY_LOAD, 0, LOADS)}.real;
}

uint64_t pim_load_acquire(const uint64_t *address)
{
    return ACCESS(address, MEMORY_LOAD, 0, LOADS | ACQUIRES);
}

void pim_store(uint64_t *address, uint64_t value)
{
    ACCESS(address, MEMORY_STORE, value, STORES);
}

void pim_store32(uint32_t *address, uint32_t value)
{
    ACCESS(address, MEMORY_STORE, value, STORES);
}

void pim_store_double(double *address, double value)
{
    const union bits bits = {.real = value};
    ACCESS(address, MEMORY_STORE, bits.word, STORES);
}

void pim_store_release(uint64_t *address, uint64_t value)
{
    ACCESS(address, MEMORY_STORE, value, STORES | RELEASES);
}

uint64_t pim_swap(uint64_t *address, uint64_t value)
{
    return ACCESS(address, MEMORY_SWAP, value, ALL);
}

uint64_t pim_fetch_add(uint64_t *address, uint64_t addend)
{
    return ACCESS(address, MEMORY_ADD, addend, ALL);
}

uint64_t pim_compare_swap(uint64_t *address, uint64_t expected, uint64_t desired)
{
    return make(address,
                (struct access){0, desired, expected, MEMORY_COMPARE_SWAP, sizeof *address}, ALL,
                __func__);
}

int pim_load_start(const uint64_t *address)
{
    struct client *client = client_enter(__func__);
    struct access access = {.op = MEMORY_LOAD, .bytes = sizeof *address};
    return client && locate(client, address, &access, __func__)
               ? order_start(client, &access, LOADS)
               : PIM_EMISUSE;
}

uint64_t pim_load_finish(int ticket)
{
    struct client *client = client_enter_or_fail(__func__);
    if (!client)
        return 0;
    if (order_is_ticket(client, ticket))
        return order_finish(client, ticket);
    const struct agent *core = &client->core.agent;
    engine_fail(core->engine, PIM_EMISUSE,
                "pim_load_finish on %s %" PRIu32 ": %d is not an open ticket", core->type->name,
                core->index, ticket);
    return order_await_direct(client);
}

void pim_fence(void)
{
    struct client *client = client_enter_or_fail(__func__);
    if (client) {
        order_drain(client, ALL);
        pim_compute(1);
    } else {
        atomic_thread_fence(memory_order_seq_cst);
    }
}

/* A hit only moves the core's time on: the data is the core's alone, so nobody could tell. */
static void access_cached(const void *address, size_t bytes, bool is_write, const char *call)
{
    struct client *client = client_enter_or_fail(call);
    if (!client || !bytes)
        return;
    struct agent *core = &client->core.agent;
    const struct memory *memory = machine_memory(client->machine);
    const struct cache_config *l1 = &client->machine->config.memory.l1;
    const struct memory_node *node = memory ? memory_node_of(memory, address, bytes) : NULL;
    if (UNLIKELY(!node)) {
        refuse(client, address, "memory", call);
        return;
    }
    if (UNLIKELY(!client->cache.lines) && !cache_init(&client->cache, l1)) {
        engine_fail(core->engine, PIM_ENOMEM, "%s: the host has no memory for a cache", call);
        return;
    }

    const uint64_t first = memory_address(memory, address);
    for (uint64_t line = first / CACHE_LINE * CACHE_LINE; line < first + bytes;
         line += CACHE_LINE) {
        uint64_t victim;
        core->now_ps += l1->cycles * client->cycle_ps;
        if (cache_access(&client->cache, line, is_write, &victim))
            continue;
        memory_request_line(memory, core, core->now_ps, MEMORY_READ_LINE, line, 0);
        if (victim != NO_VICTIM)
            memory_request_line(memory, core, core->now_ps, MEMORY_WRITE_LINE, victim, 0);
        order_await_direct(client);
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
