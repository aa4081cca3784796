/*
 * From Naeem et al., "Architecture Support and Comparison of Three Memory Consistency Models in NoC
 * based Systems", and Torrellas, "Memory Consistency".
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
    [ORDER_RC]   = { ACQUIRES,       ACQUIRES,       ACQUIRES,   ALL },
    [ORDER_NONE] = { 0,              0,              0,          0 },
};
/* clang-format on */

#define AT(field) offsetof(struct order_config, field)

static const char *const models[] = {"sc", "tso", "pso", "pc", "wo", "rc", "none", NULL};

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
    {0},
};
