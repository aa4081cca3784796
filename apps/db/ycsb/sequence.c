#include "apps/db/ycsb/sequence.h"

#include <pimrt/random.h>

#define ZIPFIAN_CONSTANT 0.99 /* YCSB's own. */

/* From 0 to @p count - 1. */
static uint32_t draw(const struct ycsb_sequence *sequence, enum ycsb_distribution distribution,
                     uint32_t count, uint64_t *random)
{
    if (distribution == YCSB_UNIFORM)
        return pim_random_below(random, count);
    const uint32_t rank = sequence->draw_rank(count, ZIPFIAN_CONSTANT, random);
    return distribution == YCSB_LATEST ? count - rank : rank - 1;
}

static void draw_scan(const struct ycsb_sequence *sequence, struct ycsb_operation *scan,
                      uint64_t *random)
{
    const struct ycsb_workload *workload = sequence->workload;
    const struct ycsb_layout *layout = sequence->layout;
    const uint32_t field = pim_random_below(random, workload->field_count);
    scan->first_piece = workload->reads_all_fields ? 0 : field * layout->pieces_per_field;
    scan->pieces = workload->reads_all_fields ? layout->pieces : layout->pieces_per_field;

    const uint32_t length = workload->shortest_scan +
                            draw(sequence, workload->lengths,
                                 workload->longest_scan - workload->shortest_scan + 1, random);
    scan->low = scan->high =
        ycsb_key_of(layout, draw(sequence, workload->starts, scan->present, random));
    /* The keys of later inserts are gaps, which the range must reach over. */
    for (scan->expected = 1; scan->expected < length && scan->high < layout->records;)
        scan->expected += ycsb_record_with(layout, ++scan->high) < scan->present;
}

bool ycsb_sequence_next(struct ycsb_sequence *sequence, struct ycsb_operation *operation)
{
    const struct ycsb_workload *workload = sequence->workload;
    const uint32_t left = workload->scans + workload->inserts - sequence->done;
    if (!left)
        return false;
    uint64_t random = pim_random_stream(sequence->seed, sequence->done++);
    *operation = (struct ycsb_operation){
        /* Drawing without replacement makes the mix exact. */
        .is_insert = pim_random_below(&random, left) < workload->inserts - sequence->inserted,
        .present = workload->records + sequence->inserted,
    };
    if (operation->is_insert)
        sequence->inserted++;
    else
        draw_scan(sequence, operation, &random);
    return true;
}
