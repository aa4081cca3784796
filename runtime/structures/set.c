#include "runtime/structures/set.h"

#include <stdlib.h>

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

static int explain(int result, const char *call)
{
    if (result == PIM_ENOMEM)
        error_set("%s: the vault is full; raise vault.memory_mb", call);
    return result;
}

static int apply(pim_set *set, enum set_op op, uint64_t key, const char *call)
{
    if (is_missing(set, "set", call))
        return PIM_EINVAL;
    if (!client_enter_machine(set->machine, call))
        return PIM_EMISUSE;
    return explain(set->type->apply(set, op, key), call);
}

int pim_set_add(pim_set *set, uint64_t key)
{
    return apply(set, SET_ADD, key, __func__);
}

int pim_set_remove(pim_set *set, uint64_t key)
{
    return apply(set, SET_REMOVE, key, __func__);
}

int pim_set_contains(pim_set *set, uint64_t key)
{
    return apply(set, SET_CONTAINS, key, __func__);
}

static int ascending(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

int pim_set_load(pim_set *set, const uint64_t *keys, size_t count)
{
    if (MISSING(set) || (count && MISSING(keys)))
        return PIM_EINVAL;
    int result = machine_require_rest(set->machine, __func__);
    if (result || !count)
        return result;
    uint64_t *sorted = calloc(count, sizeof *sorted);
    if (!sorted)
        return FAIL(PIM_ENOMEM, "pim_set_load: the host has no memory to sort %zu keys", count);
    qsort(memcpy(sorted, keys, count * sizeof *sorted), count, sizeof *sorted, ascending);
    result = set->type->load(set, sorted, count);
    free(sorted);
    return explain(result, __func__);
}

static int each(pim_set *set, int (*visit)(uint64_t, void *), void *arg, const char *call)
{
    if (is_missing(set, "set", call))
        return PIM_EINVAL;
    const int result = machine_require_rest(set->machine, call);
    return result ? result : set->type->each(set, visit, arg);
}

int pim_set_each(pim_set *set, int (*visit)(uint64_t key, void *arg), void *arg)
{
    return visit ? each(set, visit, arg, __func__)
                 : FAIL(PIM_EINVAL, "pim_set_each: visit is NULL");
}

static int count_key(uint64_t key, void *size)
{
    (void)key;
    ++*(int64_t *)size;
    return 0;
}

int64_t pim_set_size(pim_set *set)
{
    int64_t size = 0;
    const int result = each(set, count_key, &size, __func__);
    return result ? result : size;
}
