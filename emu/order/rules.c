/*
 * From Naeem et al., "Architecture Support and Comparison of Three Memory Consistency Models in NoC
 * based Systems"; Torrellas, "Memory Consistency"; and Perach et al., "On Consistency for
 * Bulk-Bitwise Processing-in-Memory".
 */
#include "emu/order/rules.h"

/* clang-format off */
const struct order_rules order_rules[] = {
    /*               a load          a store         an acquire  a release */
    [ORDER_SC]   = { ALL,            ALL,            ALL,        ALL },
    [ORDER_TSO]  = { LOADS | SYNCS,  ALL,            ALL,        ALL },
    [ORDER_PSO]  = { LOADS | SYNCS,  LOADS | SYNCS,  ALL,        ALL },
    [ORDER_PC]   = { LOADS | SYNCS,  ALL,            ALL,        ALL, .stores_spread = true },
    [ORDER_WO]   = { SYNCS,          SYNCS,          ALL,        ALL },
    [ORDER_RC]   = { ACQUIRES,       ACQUIRES,       SYNCS,      ALL },
    [ORDER_NONE] = { 0,              0,              0,          0 },
};
const struct bulk_rules bulk_rules[] = {
    /*                       kinds          separates   ordered acked  scans  cached flushable */
    [BULK_ATOMIC]        = { BULK | ALL,    BULK | ALL, true,   true,  true,  true,  true },
    [BULK_STORE]         = { BULK | STORES, 0,          true,   true,  true,  true,  true },
    [BULK_SCOPE]         = { BULK,          0,          true,   true,  true,  true,  true },
    [BULK_SCOPE_RELAXED] = { BULK,          0,          false,  false, true,  true,  true },
    [BULK_NAIVE]         = { BULK,          0,          true,   false, false, true,  false },
    [BULK_SW_FLUSH]      = { BULK,          0,          true,   false, false, true,  true },
    [BULK_UNCACHEABLE]   = { BULK,          0,          true,   false, false, false, false },
};
/* clang-format on */

#define AT(field) offsetof(struct order_config, field)

static const char *const models[] = {"sc", "tso", "pso", "pc", "wo", "rc", "none", NULL};
static const char *const bulk_models[] = {"atomic", "store",    "scope",       "scope-relaxed",
                                          "naive",  "sw-flush", "uncacheable", NULL};

const struct setting order_settings[] = {
    {"order.model", SETTING_CHOICE, AT(model), "sc", 0, 0, models,
     "The consistency model of shared memory"},
    {"order.write_buffer", SETTING_SWITCH, AT(write_buffer), "on", 0, 0, NULL,
     "An access that must wait does so in a buffer; off stalls the core instead"},
    {"order.forwarding", SETTING_SWITCH, AT(forwarding), "on", 0, 0, NULL,
     "A load takes the value of its core's buffered store; off waits for that store"},
    {"order.same_address", SETTING_SWITCH, AT(same_address), "on", 0, 0, NULL,
     "The address stack keeps a core's accesses to one word in order; off shows what it is for"},
    {"order.stack_entries", SETTING_COUNT, AT(stack_entries), "64", 1, MOST_TRANSACTIONS, NULL,
     "Accesses that a core may have outstanding before it stalls"},
    {"order.linger_ns", SETTING_REAL, AT(linger_ns), "500", 0, 1e6, NULL,
     "Half of the stores stay in the write buffer, unless forced out, for a seeded time up to "
     "this"},
    {"order.spread_ns", SETTING_REAL, AT(spread_ns), "1000", 0, 1e6, NULL,
     "Under pc, the longest that a store takes to reach another core's copy"},
    {"bulk.model", SETTING_CHOICE, AT(bulk), "atomic", 0, 0, bulk_models,
     "How bulk-bitwise operations are ordered; the last three are baselines with no guarantee"},
    {"bulk.linger", SETTING_SWITCH, AT(operations_linger), "off", 0, 0, NULL,
     "Operations linger in the write buffer as stores do, which exposes missing fences"},
    {0},
};
