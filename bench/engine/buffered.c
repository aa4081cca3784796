#include "bench/engine/buffered.h"

#include <stdbool.h>

enum { WORDS = 1024, PASS_ACCESSES = 3 * WORDS, ACCESSES_PER_OP = 15 };

struct copy {
    uint64_t *from, *to;
    uint64_t passes;
};

/* Filling keeps the buffer full, and copying makes each load look through it. */
static void fill_and_copy(unsigned core, void *arg)
{
    const struct copy *copy = arg;
    (void)core;
    for (uint64_t pass = 1; pass <= copy->passes; pass++) {
        for (uint64_t i = 0; i < WORDS; i++)
            pim_store(&copy->from[i], pass + i);
        for (uint64_t i = 0; i < WORDS; i++)
            pim_store(&copy->to[i], pim_load(&copy->from[i]));
    }
}

static const char *cpu_ns_per_access(pim_machine *machine, uint64_t ops, double *ns)
{
    pim_host_report before, after;
    uint64_t *words = pim_alloc(machine, 0, 2 * sizeof(uint64_t[WORDS]));
    if (!words)
        return pim_last_error();
    struct copy copy = {words, words + WORDS, ops * ACCESSES_PER_OP / PASS_ACCESSES + 1};
    if (pim_report(machine, &before) || pim_spawn(machine, PIM_NDP, 1, fill_and_copy, &copy) ||
        pim_run(machine) || pim_report(machine, &after))
        return pim_last_error();
    *ns = (after.cpu_s - before.cpu_s) * 1e9 / (double)(copy.passes * PASS_ACCESSES);
    for (uint64_t i = 0; i < WORDS; i++)
        if (copy.to[i] != copy.passes + i)
            return "wrong result: the copy differs";
    return NULL;
}

const char *sample_buffered(pim_machine *machine, uint64_t ops, double *ours, double *peer)
{
    pim_machine *strict = pim_open("preset=ndp clock=virtual order.model=sc");
    const char *problem = strict ? cpu_ns_per_access(strict, ops, peer) : pim_last_error();
    pim_close(strict);
    return problem ? problem : cpu_ns_per_access(machine, ops, ours);
}
