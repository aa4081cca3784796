/* The library's own sets, as the benchmark sees them. */
#include "bench/sets/impl.h"

static void *loaded(pim_set *set, const struct set_plan *plan)
{
    return set && !pim_set_load(set, plan->keys, plan->size) ? set : NULL;
}

static void *create_list(pim_machine *machine, const struct set_plan *plan)
{
    return loaded(pim_list_new(machine), plan);
}

static int apply(void *set, uint32_t thread, enum set_request request, uint64_t key)
{
    (void)thread;
    if (request == REQUEST_CONTAINS)
        return pim_set_contains(set, key);
    return request == REQUEST_ADD ? pim_set_add(set, key) : pim_set_remove(set, key);
}

static int each(void *set, key_visitor *visit, void *arg)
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

const struct set_impl pim_list_impl = {"pim-list", "",   LIST_SIZE, create_list,
                                       apply,      each, NULL,      predict_list};
const struct set_impl pim_naive_list_impl = {
    "pim-list-naive", "list.combining=off", LIST_SIZE, create_list, apply, each, NULL,
    predict_list};
