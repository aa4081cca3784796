/*
 * WL1 to WL3. The paper's figure of them is lost, so these are built from its description: every
 * node runs the same sequence, and the locks and the data that they protect are in one hot node.
 *
 *     W, R   write, and start to read, a word of the node's own in the opposite corner
 *     w, r   the same in the hot node
 *     +      read the lock's counter, and write it back one higher
 *     ( )    acquire and release a lock; each pair has its own
 *
 * Reads are finished at the next release, or at the end.
 */
#include "bench/noc/workloads.h"

enum { ROUNDS = 8, LONGEST = 32, MOST_LOCKS = 2, MOST_NODES = 1024 };

struct synthetic {
    struct noc *noc;
    const char *sequence;
    syncron_var *locks[MOST_LOCKS];
    uint64_t *counters[MOST_LOCKS];
    uint64_t *hot[MOST_NODES],
        *far[MOST_NODES]; /* By node: a word for each place in the sequence. */
};

static uint64_t *word_for(const struct synthetic *run, unsigned node, size_t place)
{
    return (run->sequence[place] == 'W' || run->sequence[place] == 'R' ? run->far
                                                                       : run->hot)[node] +
           place;
}

static void run_sequence(const struct synthetic *run, unsigned node, uint64_t round)
{
    int tickets[LONGEST];
    size_t finished = 0, section = 0;
    for (size_t place = 0;; place++) {
        const char step = run->sequence[place];
        for (; (step == ')' || !step) && finished < place; finished++)
            if (run->sequence[finished] == 'R' || run->sequence[finished] == 'r')
                noc_expect(run->noc, pim_load_finish(tickets[finished]) == finished);
        if (step == 'W' || step == 'w')
            pim_store(word_for(run, node, place), round);
        else if (step == 'R' || step == 'r')
            tickets[place] = pim_load_start(word_for(run, node, place));
        else if (step == '+')
            pim_store(run->counters[section], pim_load(run->counters[section]) + 1);
        else if (step == '(')
            syncron_lock_acquire(run->locks[section]);
        else if (step == ')')
            syncron_lock_release(run->locks[section++ % MOST_LOCKS]);
        else
            return;
    }
}

static void synthetic_node(unsigned node, void *run)
{
    for (uint64_t round = 1; round <= ROUNDS; round++)
        run_sequence(run, node, LONGEST + round);
}

static bool run_synthetic(struct noc *noc)
{
    struct synthetic run = {noc, noc->workload->sequence};
    for (size_t i = 0; i < MOST_LOCKS; i++)
        if (!(run.locks[i] = syncron_create(noc->machine, 0)) ||
            !(run.counters[i] = pim_alloc(noc->machine, 0, sizeof(uint64_t))))
            return false;
    for (unsigned node = 0; node < noc->nodes; node++) {
        if (!(run.hot[node] = pim_alloc(noc->machine, 0, LONGEST * sizeof(uint64_t))) ||
            !(run.far[node] = pim_alloc(noc->machine, noc_partner(noc, BIT_COMPLEMENT, node),
                                        LONGEST * sizeof(uint64_t))))
            return false;
        for (size_t place = 0; run.sequence[place]; place++)
            *word_for(&run, node, place) = place;
    }
    if (!noc_run_nodes(noc, synthetic_node, &run))
        return false;

    for (size_t place = 0, section = 0; run.sequence[place];
         section += run.sequence[place++] == ')') {
        const char step = run.sequence[place];
        noc_expect(noc, step != '+' ||
                            *run.counters[section % MOST_LOCKS] == (uint64_t)ROUNDS * noc->nodes);
        for (unsigned node = 0; node < noc->nodes; node++)
            noc_expect(noc, *word_for(&run, node, place) ==
                                (step == 'W' || step == 'w' ? LONGEST + ROUNDS : place));
    }
    return true;
}

const struct noc_workload noc_wl1 = {"wl1", run_synthetic, "WRR(wrr+)WR", .grows = true};
const struct noc_workload noc_wl2 = {"wl2", run_synthetic, "WWRR(wwrr+)WWR", .grows = true};
const struct noc_workload noc_wl3 = {"wl3", run_synthetic, "WRRW(wr+)RW(rww+)WR", .grows = true};
