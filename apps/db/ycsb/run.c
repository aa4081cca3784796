#include "apps/db/ycsb/run.h"

#include <pimrt/settings.h>
#include <stdlib.h>
#include <string.h>

#include "apps/db/ycsb/load.h"
#include "apps/db/ycsb/share.h"

struct member {
    pim_core *core;
    struct ycsb_findings findings; /* Of the scan under way. */
};

struct team {
    const struct ycsb_sequence *sequence;
    pim_table *table;
    bool flushes;
    _Atomic double *progress;
    struct ycsb_result *result;
    struct member *members;
    _Atomic uint32_t arrived;
    _Atomic uint32_t judged; /* How far the sequence was at the last scan that all finished. */
};

/* No row is found twice, so enough records that are all right are exactly the right ones. */
static void judge(struct team *team, const struct ycsb_operation *scan)
{
    struct ycsb_findings total = {0};
    for (uint32_t i = 0; i < team->sequence->workload->threads; i++) {
        total.found += team->members[i].findings.found;
        total.wrong += team->members[i].findings.wrong;
    }
    team->result->records_found += total.found;
    team->result->wrong_results += total.wrong || total.found != scan->expected;
}

/* A scan has its answer once the last thread is done; that one judges it and wakes the others. */
static void join(struct team *team, const struct ycsb_operation *scan, uint32_t done)
{
    const struct ycsb_workload *workload = team->sequence->workload;
    /* Publishes this member's findings to the last one, which acquires them all here. */
    if (atomic_fetch_add_explicit(&team->arrived, 1, memory_order_acq_rel) + 1 <
        workload->threads) {
        do
            pim_park();
        while (atomic_load_explicit(&team->judged, memory_order_acquire) != done);
        return;
    }
    judge(team, scan);
    atomic_store_explicit(team->progress, (double)done / (workload->scans + workload->inserts),
                          memory_order_relaxed);
    atomic_store_explicit(&team->arrived, 0, memory_order_relaxed);
    /* Hands the findings back to their members; pairs with the acquire above. */
    atomic_store_explicit(&team->judged, done, memory_order_release);
    for (uint32_t i = 0; i < workload->threads; i++)
        if (team->members[i].core != pim_self())
            pim_unpark(team->members[i].core);
}

static void work(unsigned thread, void *arg)
{
    struct team *team = arg;
    struct ycsb_sequence sequence = *team->sequence;
    const uint32_t scopes = sequence.layout->scopes, threads = sequence.workload->threads;
    const struct ycsb_share share = {
        .table = team->table,
        .layout = sequence.layout,
        .first_scope = thread * scopes / threads,
        .end_scope = (thread + 1) * scopes / threads,
        .flushes = team->flushes,
    };
    team->members[thread].core = pim_self();
    for (struct ycsb_operation operation; ycsb_sequence_next(&sequence, &operation);) {
        if (operation.is_insert) {
            ycsb_share_insert(&share, operation.present);
        } else {
            team->members[thread].findings = ycsb_share_scan(&share, &operation);
            join(team, &operation, sequence.done);
        }
    }
}

const char *ycsb_run(pim_machine *machine, const struct ycsb_sequence *sequence,
                     _Atomic double *progress, struct ycsb_result *result)
{
    const struct ycsb_workload *workload = sequence->workload;
    const struct ycsb_layout *layout = sequence->layout;
    pim_setting_info model;
    pim_table *table = pim_table_new(machine, (uint64_t)layout->scopes * PIM_SCOPE_ROWS);
    if (!table || !ycsb_load(table, layout, workload->records) ||
        pim_setting(machine, "bulk.model", &model))
        return pim_last_error();

    *result = (struct ycsb_result){0};
    struct team team = {
        .sequence = sequence,
        .table = table,
        .flushes = !strcmp(model.word, "sw-flush"),
        .progress = progress,
        .result = result,
        .members = calloc(workload->threads, sizeof *team.members),
    };
    if (!team.members)
        return "out of memory";
    const bool failed =
        pim_spawn(machine, PIM_HOST, workload->threads, work, &team) || pim_run(machine);
    free(team.members);
    if (failed)
        return pim_last_error();
    for (uint32_t record = workload->records; record < layout->records; record++)
        result->wrong_results += !ycsb_is_stored(table, layout, record);
    return NULL;
}
