/*
 * The matrix product, the pattern search and the bit count. Each node takes an equal part of the
 * results. It starts a few loads before it uses the first, which the model may or may not overlap.
 */
#include "bench/noc/workloads.h"

enum { SIDE = 64, ITEMS = 1024, BATCH = 8, VALUES = 16 };
enum { MULTIPLY_INSTRUCTIONS = 10, COMPARE_INSTRUCTIONS = 6, COUNT_INSTRUCTIONS = 16 };

/* A vector whose elements may be in any nodes. */
typedef uint64_t *vector[ITEMS];

struct application {
    struct noc *noc;
    vector first, second, results;
};

static uint32_t part_start(const struct noc *noc, uint32_t length, uint32_t node)
{
    return (uint32_t)(((uint64_t)length * node + noc->nodes - 1) / noc->nodes);
}

/*
 * Puts each node's part where @p traffic says, each element @p words long and starting with a value
 * below @p bound.
 */
static bool spread_out(const struct noc *noc, vector elements, uint32_t length, uint32_t words,
                       enum traffic traffic, uint32_t bound, uint64_t *random)
{
    for (uint32_t node = 0; node < noc->nodes; node++) {
        for (uint32_t i = part_start(noc, length, node); i < part_start(noc, length, node + 1);
             i++) {
            if (!(elements[i] = pim_alloc(noc->machine, noc_partner(noc, traffic, node),
                                          words * sizeof(uint64_t))))
                return false;
            *elements[i] = pim_random_below(random, bound);
        }
    }
    return true;
}

/* Loads up to BATCH elements from @p first on. @return How many. */
static uint32_t load_batch(uint64_t *const *elements, uint32_t first, uint32_t end,
                           uint64_t *values)
{
    int tickets[BATCH];
    uint32_t count = 0;
    for (; count < BATCH && first + count < end; count++)
        tickets[count] = pim_load_start(elements[first + count]);
    for (uint32_t i = 0; i < count; i++)
        values[i] = pim_load_finish(tickets[i]);
    return count;
}

static void matmul_node(unsigned node, void *arg)
{
    const struct application *run = arg;
    for (uint32_t row = part_start(run->noc, SIDE, node);
         row < part_start(run->noc, SIDE, node + 1); row++) {
        const uint64_t x = pim_load(run->first[row]);
        uint64_t y[BATCH];
        for (uint32_t column = 0; column < SIDE;) {
            for (uint32_t i = 0, count = load_batch(run->second, column, SIDE, y); i < count; i++) {
                pim_compute(MULTIPLY_INSTRUCTIONS);
                pim_store(&run->results[row][column++], x * y[i]);
            }
        }
    }
}

static void search_node(unsigned node, void *arg)
{
    const struct application *run = arg;
    for (uint32_t index = part_start(run->noc, SIDE, node);
         index < part_start(run->noc, SIDE, node + 1); index++) {
        const uint64_t pattern = pim_load(run->first[index]);
        uint64_t data[BATCH], matches = 0;
        for (uint32_t at = 0; at < SIDE;) {
            for (uint32_t i = 0, count = load_batch(run->second, at, SIDE, data); i < count;
                 i++, at++) {
                pim_compute(COMPARE_INSTRUCTIONS);
                matches += data[i] == pattern;
            }
        }
        pim_store(run->results[index], matches);
    }
}

static bool run_pairs(struct noc *noc, bool is_product)
{
    struct application run = {noc};
    uint64_t random = noc->seed;
    if (!spread_out(noc, run.first, SIDE, 1, LOCAL_SHARED, VALUES, &random) ||
        !spread_out(noc, run.second, SIDE, 1, LOCAL_SHARED, VALUES, &random) ||
        !spread_out(noc, run.results, SIDE, is_product ? SIDE : 1, LOCAL_SHARED, 1, &random) ||
        !noc_run_nodes(noc, is_product ? matmul_node : search_node, &run))
        return false;
    for (uint32_t i = 0; i < SIDE; i++) {
        uint64_t matches = 0;
        for (uint32_t j = 0; j < SIDE; j++) {
            matches += *run.first[i] == *run.second[j];
            noc_expect(noc, !is_product || run.results[i][j] == *run.first[i] * *run.second[j]);
        }
        noc_expect(noc, is_product || *run.results[i] == matches);
    }
    return true;
}

static bool run_matmul(struct noc *noc)
{
    return run_pairs(noc, true);
}

static bool run_search(struct noc *noc)
{
    return run_pairs(noc, false);
}

static void bitcount_node(unsigned node, void *arg)
{
    const struct application *run = arg;
    const uint32_t end = part_start(run->noc, ITEMS, node + 1);
    uint64_t items[BATCH];
    for (uint32_t at = part_start(run->noc, ITEMS, node); at < end;) {
        for (uint32_t i = 0, count = load_batch(run->first, at, end, items); i < count; i++) {
            pim_compute(COUNT_INSTRUCTIONS);
            pim_store(run->results[at++], (uint64_t)__builtin_popcountll(items[i]));
        }
    }
}

static bool run_bitcount(struct noc *noc)
{
    struct application run = {noc};
    uint64_t random = noc->seed;
    if (!spread_out(noc, run.first, ITEMS, 1, noc->traffic, UINT32_MAX, &random) ||
        !spread_out(noc, run.results, ITEMS, 1, noc->traffic, 1, &random) ||
        !noc_run_nodes(noc, bitcount_node, &run))
        return false;
    for (uint32_t i = 0; i < ITEMS; i++) {
        uint64_t bits = 0;
        for (uint64_t rest = *run.first[i]; rest; rest /= 2)
            bits += rest % 2;
        noc_expect(noc, *run.results[i] == bits);
    }
    return true;
}

const struct noc_workload noc_matmul = {"matmul", run_matmul};
const struct noc_workload noc_search = {"search", run_search};
const struct noc_workload noc_bitcount = {"bitcount", run_bitcount, .has_patterns = true};
