#include "bench/engine/buffered.h"

#include "bench/engine/shapes.h"

enum { WORDS = 1024, PASS_ACCESSES = 3 * WORDS, ACCESSES_PER_OP = 15 };

struct copy {
    uint64_t *words; /* For each core, an array and then its copy. */
    uint64_t passes;
};

/* Filling keeps the buffer full, and copying makes each load look through it. */
static void fill_and_copy(unsigned core, void *arg)
{
    const struct copy *copy = arg;
    uint64_t *from = copy->words + (size_t)core * 2 * WORDS, *to = from + WORDS;
    for (uint64_t pass = 1; pass <= copy->passes; pass++) {
        for (uint64_t i = 0; i < WORDS; i++)
            pim_store(&from[i], pass + i);
        for (uint64_t i = 0; i < WORDS; i++)
            pim_store(&to[i], pim_load(&from[i]));
    }
}

static const char *cpu_ns_per_access(pim_machine *machine, unsigned cores, uint64_t ops, double *ns)
{
    pim_host_report before, after;
    uint64_t *words = pim_alloc(machine, 0, 2 * cores * sizeof(uint64_t[WORDS]));
    if (!words)
        return pim_last_error();
    struct copy copy = {words, ops * ACCESSES_PER_OP / PASS_ACCESSES / cores + 1};
    if (pim_report(machine, &before) || pim_spawn(machine, PIM_NDP, cores, fill_and_copy, &copy) ||
        pim_run(machine) || pim_report(machine, &after))
        return pim_last_error();
    *ns = (after.cpu_s - before.cpu_s) * 1e9 / (double)(cores * copy.passes * PASS_ACCESSES);
    for (uint64_t i = 0; i < (uint64_t)cores * 2 * WORDS; i++)
        if (words[i] != copy.passes + i % WORDS)
            return "wrong result: the copy differs";
    return NULL;
}

static const char *sample(pim_machine *machine, unsigned cores, uint64_t ops, double *ours,
                          double *peer)
{
    pim_machine *strict = pim_open("preset=ndp clock=virtual order.model=sc");
    const char *problem = strict ? cpu_ns_per_access(strict, cores, ops, peer) : pim_last_error();
    pim_close(strict);
    return problem ? problem : cpu_ns_per_access(machine, cores, ops, ours);
}

const char *sample_buffered(pim_machine *machine, uint64_t ops, double *ours, double *peer)
{
    return sample(machine, 1, ops, ours, peer);
}

const char *sample_buffered_many(pim_machine *machine, uint64_t ops, double *ours, double *peer)
{
    return sample(machine, CORES, ops, ours, peer);
}
