#include "emu/order/controller.h"

void controller_complete(struct controller *controller, uint32_t index)
{
    controller->count--;
    memmove(&controller->at[index], &controller->at[index + 1],
            (controller->count - index) * sizeof *controller->at);
}

/*
 * Whether the first @p count transactions hold back one of @p kinds that waits for @p awaited.
 * Whatever waits for all of its core's accesses also waits for the stores that those have read.
 */
static bool is_held_back(const struct controller *controller, uint32_t count, unsigned kinds,
                         unsigned awaited, bool unsettled)
{
    for (const struct transaction *earlier = controller->at; earlier < controller->at + count;
         earlier++)
        if (earlier->kinds & awaited || earlier->separates & kinds)
            return true;
    return unsettled && (awaited & ALL) == ALL && (kinds & SYNCS);
}

static bool share_a_scope(const struct access *a, const struct access *b)
{
    return a->address >> SCOPE_BITS == b->address >> SCOPE_BITS;
}

bool controller_ignores(const struct controller *controller, const struct order_config *config,
                        const struct access *access)
{
    const struct bulk_rules *rules = &bulk_rules[config->bulk];
    if (access->op != MEMORY_SCOPE_FENCE || !rules->scope_ordered)
        return (access->op == MEMORY_FLUSH && !rules->flushable) ||
               (access->op == MEMORY_PREFETCH && !rules->cacheable);
    for (uint32_t index = controller->count; index--;)
        if (share_a_scope(&controller->at[index].access, access))
            return controller->at[index].access.op >= MEMORY_OPERATE;
    return true;
}

/*
 * An operation or a scope fence that is not acknowledged holds nothing back once it is issued: what
 * follows takes the same path behind it.
 */
static bool is_held_by_scope(const struct controller *controller, const struct bulk_rules *rules,
                             uint32_t index)
{
    const struct access *it = &controller->at[index].access;
    const enum memory_op first_barrier = rules->scope_ordered ? MEMORY_OPERATE : MEMORY_SCOPE_FENCE;
    for (const struct transaction *earlier = controller->at; earlier < controller->at + index;
         earlier++) {
        const struct access *other = &earlier->access;
        if (share_a_scope(other, it) && (other->op >= first_barrier || it->op >= first_barrier) &&
            (other->op < MEMORY_OPERATE || rules->acknowledged || !earlier->issued))
            return true;
    }
    return false;
}

/* Like a store, an operation leaves only after the fences before it, though no later one waits. */
static bool follows_a_fence(const struct controller *controller, uint32_t index)
{
    for (uint32_t i = 0; i < index; i++)
        if (controller->at[i].separates & STORES)
            return true;
    return false;
}

static bool has_address(const struct transaction *transaction)
{
    return transaction->kinds && transaction->access.op < MEMORY_OPERATE;
}

enum verdict controller_decide(const struct controller *controller,
                               const struct order_config *config, uint32_t index, bool unsettled,
                               uint64_t *value)
{
    const struct transaction *it = &controller->at[index];
    const unsigned awaited =
        order_waits_for(&order_rules[config->model], it->kinds) | it->separates;
    if ((access_is_scoped(&it->access) &&
         is_held_by_scope(controller, &bulk_rules[config->bulk], index)) ||
        is_held_back(controller, index, it->kinds | it->separates, awaited, unsettled) ||
        (it->kinds == BULK && follows_a_fence(controller, index)))
        return MUST_WAIT;

    for (uint32_t i = index; has_address(it) && config->same_address && i--;) {
        const struct transaction *earlier = &controller->at[i];
        if (!has_address(earlier) || access_word(&earlier->access) != access_word(&it->access))
            continue;
        /* Once a store has left, another core may have overwritten it. */
        if (!config->forwarding || it->access.op != MEMORY_LOAD ||
            earlier->access.op != MEMORY_STORE || earlier->issued ||
            earlier->access.address != it->access.address ||
            earlier->access.bytes != it->access.bytes ||
            earlier->access.expected != it->access.expected)
            return MUST_WAIT;
        *value = access_cut(&earlier->access, earlier->access.value);
        return MAY_FORWARD;
    }
    return MAY_ISSUE;
}

bool controller_stalls(const struct controller *controller, const struct order_config *config,
                       bool unsettled)
{
    uint64_t value;
    return !config->write_buffer && controller->count &&
           !controller->at[controller->count - 1].issued &&
           controller_decide(controller, config, controller->count - 1, unsettled, &value) ==
               MUST_WAIT;
}

bool controller_admits(const struct controller *controller, const struct order_config *config,
                       unsigned kinds, bool unsettled)
{
    return !is_held_back(controller, controller->count, kinds,
                         order_waits_for(&order_rules[config->model], kinds), unsettled);
}
