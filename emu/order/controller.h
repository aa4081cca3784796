/*
 * A core's transaction controller: its outstanding accesses in program order, and which may go
 * ahead.
 *
 * It knows nothing of time or messages. The runtime asks it when a reply or a timer comes, and the
 * litmus explorer asks it for every choice, so the two cannot disagree.
 */
#ifndef PIMRT_EMU_ORDER_CONTROLLER_H
#define PIMRT_EMU_ORDER_CONTROLLER_H

#include "emu/order/access.h"
#include "emu/order/rules.h"

struct transaction {
    struct access access;
    uint8_t kinds;     /* 0 for a fence. */
    uint8_t separates; /* A fence keeps earlier and later accesses of these kinds apart. */
    bool issued;       /* It is on its way to memory, or its answer is on the way back. */
    uint32_t note;     /* The driver's own, like the next. */
    uint64_t ready_ps;
};

/*
 * The count is the paper's transaction counter, and the transactions' addresses its address stack.
 */
struct controller {
    uint32_t count;
    struct transaction at[MOST_TRANSACTIONS];
};

enum verdict {
    MUST_WAIT,
    MAY_ISSUE,   /* To memory; a fence is then simply complete. */
    MAY_FORWARD, /* A load may take the value of an earlier store that has not left. */
};

static inline bool controller_is_full(const struct controller *controller,
                                      const struct order_config *config)
{
    return controller->count >= config->stack_entries;
}

static inline void controller_add(struct controller *controller,
                                  const struct transaction *transaction)
{
    controller->at[controller->count++] = *transaction;
}

/* Whether @p access has nothing to do under this bulk.model, and so need not be added. */
bool controller_ignores(const struct controller *controller, const struct order_config *config,
                        const struct access *access);

/* The transaction for any access to a scope but a load or a store. */
static inline struct transaction bulk_transaction(const struct order_config *config,
                                                  const struct access *access)
{
    const struct bulk_rules *rules = &bulk_rules[config->bulk];
    if (access->op == MEMORY_OPERATE)
        return (struct transaction){*access, rules->kinds, rules->separates};
    return (struct transaction){*access, access->op == MEMORY_FLUSH ? STORES : BULK};
}

void controller_complete(struct controller *controller, uint32_t index);

/*
 * What transaction @p index, which is not issued, may do now. With MAY_FORWARD, *value is what it
 * reads.
 * @p unsettled says that the core has read a store that has yet to reach some other core.
 */
enum verdict controller_decide(const struct controller *controller,
                               const struct order_config *config, uint32_t index, bool unsettled,
                               uint64_t *value);

/* Whether the core must stall before its next instruction. */
bool controller_stalls(const struct controller *controller, const struct order_config *config,
                       bool unsettled);

/* Whether an operation of @p kinds that goes elsewhere, such as to an SE, may start now. */
bool controller_admits(const struct controller *controller, const struct order_config *config,
                       unsigned kinds, bool unsettled);

#endif
