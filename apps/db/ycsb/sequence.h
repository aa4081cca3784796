/* The seeded sequence of scans and inserts. It needs no machine, and a copy replays it. */
#ifndef PIMRT_APPS_DB_YCSB_SEQUENCE_H
#define PIMRT_APPS_DB_YCSB_SEQUENCE_H

#include "apps/db/ycsb/layout.h"

struct ycsb_operation {
    bool is_insert;
    uint32_t present;             /* Records below this number exist. An insert adds this one. */
    uint32_t low, high;           /* A scan's first and last key. */
    uint32_t expected;            /* How many records it must find. */
    uint32_t first_piece, pieces; /* What it reads of each. */
};

/* Draws k from 1 to @p count with weight k^-theta. */
typedef uint32_t ycsb_rank_draw(uint32_t count, double theta, uint64_t *random);

struct ycsb_sequence {
    const struct ycsb_workload *workload;
    const struct ycsb_layout *layout;
    ycsb_rank_draw *draw_rank;
    uint64_t seed;
    uint32_t done, inserted; /* Start them at 0. */
};

/* Kinds, lengths and fields do not depend on the number of records. @return false at the end. */
bool ycsb_sequence_next(struct ycsb_sequence *sequence, struct ycsb_operation *operation);

#endif
