#include "bench/sets/impl.h"

#include <math.h>

const struct set_impl *const set_impls[] = {
    &pim_list_impl,          &pim_naive_list_impl, &lazy_list_impl,
    &fc_list_impl,           &fc_naive_list_impl,  &pim_skiplist_impl,
    &lockfree_skiplist_impl, &fc_skiplist_impl,    NULL};

double list_formula(size_t size, uint32_t batch, double access_ns)
{
    double spared = 0; /* The paper's S_p: the nodes beyond the batch's largest key. */
    for (size_t i = 1; i <= size; i++)
        spared += pow((double)i / (double)(size + 1), batch);
    const double nodes = batch == 1 ? (double)(size + 1) / 2 : (double)size - spared;
    return batch / (nodes * access_ns) * 1e9;
}
