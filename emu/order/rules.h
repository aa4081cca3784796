/* The consistency models, as data. */
#ifndef PIMRT_EMU_ORDER_RULES_H
#define PIMRT_EMU_ORDER_RULES_H

#include <stdbool.h>

#include "emu/engine/table.h"

enum order_model { ORDER_SC, ORDER_TSO, ORDER_PSO, ORDER_PC, ORDER_WO, ORDER_RC, ORDER_NONE };

/* The kinds of access. One may be several: an atomic operation is all four. */
enum {
    LOADS = 1,
    STORES = 2,
    ACQUIRES = 4,
    RELEASES = 8,
    SYNCS = ACQUIRES | RELEASES,
    ALL = LOADS | STORES | SYNCS
};

/* An access may start only when its core's earlier accesses of these kinds are complete. */
struct order_rules {
    uint8_t load_waits_for, store_waits_for, acquire_waits_for, release_waits_for;
    bool stores_spread; /* A store reaches the other cores at different times. */
};

enum { MOST_TRANSACTIONS = 64 };

struct order_config {
    enum order_model model;
    bool write_buffer, forwarding, same_address;
    uint32_t stack_entries;
    double linger_ns, spread_ns;
};

extern const struct order_rules order_rules[];
extern const struct setting order_settings[];

/* The kinds of earlier access that one of @p kinds waits for. */
static inline unsigned order_waits_for(const struct order_rules *rules, unsigned kinds)
{
    return (kinds & LOADS ? rules->load_waits_for : 0U) |
           (kinds & STORES ? rules->store_waits_for : 0U) |
           (kinds & ACQUIRES ? rules->acquire_waits_for : 0U) |
           (kinds & RELEASES ? rules->release_waits_for : 0U);
}

#endif
