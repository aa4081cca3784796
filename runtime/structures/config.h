/* The settings and statistics of the PIM-managed structures. */
#ifndef PIMRT_RUNTIME_STRUCTURES_CONFIG_H
#define PIMRT_RUNTIME_STRUCTURES_CONFIG_H

#include <stdbool.h>

#include "emu/engine/setting.h"
#include "emu/engine/statistic.h"

enum { MOST_OVERLAP = 64, SEGMENT_ID_BITS = 40 };

struct structures_config {
    bool list_combining;
    uint32_t skiplist_partitions;
    uint32_t skiplist_vaults;
    bool skiplist_rebalance;
    uint32_t skiplist_interval;
    uint32_t skiplist_split_keys;
    uint32_t skiplist_window;
    uint32_t skiplist_overlap;
    uint32_t queue_segment_length;
    bool queue_fat_nodes;
    uint64_t queue_first_segment;
};

/* Each vault has its own, which all structures there add to. */
struct structure_counters {
    counter served, nodes_read, forwarded, rejected, moved_keys;
    counter migrations, load_splits, size_splits, merges;
    counter segments, queue_rejected, queue_forwarded;
};

extern const struct setting structures_settings[];
extern const struct statistic structures_statistics[];

#endif
