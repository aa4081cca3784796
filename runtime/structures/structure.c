#include "runtime/structures/structure.h"

#include "runtime/client.h"

int structure_next_vault(pim_machine *machine, unsigned count, const char *call)
{
    const uint32_t vaults = machine->config.vault.count;
    if (!vaults)
        return FAIL(PIM_EINVAL, "%s: the machine has no vault; set vaults, or preset=vault", call);
    pthread_mutex_lock(&machine->lock);
    const uint32_t first = machine->next_vault;
    machine->next_vault = (first + count) % vaults;
    pthread_mutex_unlock(&machine->lock);
    return (int)first;
}

void structure_count(pim_machine *machine, struct structure_counters *counters)
{
    pthread_mutex_lock(&machine->lock);
    counters->next = atomic_load_explicit(&machine->counters, memory_order_relaxed);
    /* Publishes the link; pairs with the acquire in structure_statistic(). */
    atomic_store_explicit(&machine->counters, counters, memory_order_release);
    pthread_mutex_unlock(&machine->lock);
}

double structure_statistic(const pim_machine *machine, const struct statistic *row)
{
    uint64_t total = 0;
    for (const struct structure_counters *counters =
             atomic_load_explicit(&machine->counters, memory_order_acquire);
         counters; counters = counters->next)
        total += counter_read((const void *)((const char *)counters + row->offset));
    return (double)total;
}

int structure_enter(const pim_machine *machine, const char *call)
{
    return client_enter_machine(machine, call) ? 0 : PIM_EMISUSE;
}

int structure_require_whole(const pim_machine *machine, const char *call)
{
    const int result = machine_require_rest(machine, call);
    const int failure = engine_failure(machine->engine);
    /* A deadlock is found only once every message has been handled. */
    if (result || !failure || failure == PIM_EDEADLOCK)
        return result;
    return FAIL(failure, "%s: a run was cut short: %s", call, machine->engine->failure_text);
}

int structure_explain(int result, const char *call)
{
    if (result == PIM_ENOMEM)
        error_set("%s: the vault is full; raise vault.memory_mb, and ulimit -v if it is set", call);
    return result;
}

int structure_count_value(uint64_t value, void *size)
{
    (void)value;
    ++*(int64_t *)size;
    return 0;
}

int compare_keys(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}
