/* The library's own sets, as the benchmark sees them. */
#include <math.h>

#include "bench/sets/impl.h"

static void *loaded(pim_set *set, const struct set_plan *plan)
{
    return set && !pim_set_load(set, plan->keys, plan->size) ? set : NULL;
}

static void *create_list(pim_machine *machine, const struct set_plan *plan)
{
    return loaded(pim_list_new(machine), plan);
}

static void *create_skiplist(pim_machine *machine, const struct set_plan *plan)
{
    return loaded(pim_skiplist_new(machine, 1, plan->key_range), plan);
}

static int apply(void *set, uint32_t thread, enum set_request request, uint64_t key)
{
    (void)thread;
    if (request == REQUEST_CONTAINS)
        return pim_set_contains(set, key);
    return request == REQUEST_ADD ? pim_set_add(set, key) : pim_set_remove(set, key);
}

static int each(void *set, value_visitor *visit, void *arg)
{
    return pim_set_each(set, visit, arg);
}

static double predict_list(void *set, const pim_machine *machine, const struct set_plan *plan,
                           uint64_t ops)
{
    (void)set;
    (void)ops;
    return list_formula(plan->size, setting_on(machine, "list.combining") ? plan->threads : 1,
                        setting_number(machine, "latency.pim_ns"));
}

static double predict_skiplist(void *set, const pim_machine *machine, const struct set_plan *plan,
                               uint64_t ops)
{
    double nodes_read = 0;
    (void)set;
    if ((double)plan->size < setting_number(machine, "skiplist.partitions"))
        return 0; /* The formula has a search in every partition. */
    pim_stat(machine, "skiplist.nodes_read", &nodes_read);
    const double most_vaults = setting_number(machine, "skiplist.vaults");
    double vaults =
        fmin(setting_number(machine, "skiplist.partitions"), setting_number(machine, "vaults"));
    vaults = most_vaults > 0 ? fmin(vaults, most_vaults) : vaults;
    return vaults * 1e9 /
           (nodes_read / (double)ops * setting_number(machine, "latency.pim_ns") +
            setting_number(machine, "latency.message_ns"));
}

const struct set_impl pim_skiplist_impl = {
    .name = "pim-skiplist",
    .settings = "",
    .default_size = SKIPLIST_SIZE,
    .create = create_skiplist,
    .apply = apply,
    .each = each,
    .predict = predict_skiplist,
};
const struct set_impl pim_list_impl = {
    .name = "pim-list",
    .settings = "",
    .default_size = LIST_SIZE,
    .create = create_list,
    .apply = apply,
    .each = each,
    .predict = predict_list,
};
const struct set_impl pim_naive_list_impl = {
    .name = "pim-list-naive",
    .settings = "list.combining=off",
    .default_size = LIST_SIZE,
    .create = create_list,
    .apply = apply,
    .each = each,
    .predict = predict_list,
};
