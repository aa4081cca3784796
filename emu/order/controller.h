/*
 * A core's transaction controller: its outstanding accesses in program order, and which may go
 * ahead.
 *
 * This is the plain form, which the litmus explorer copies and asks about every choice. A running
 * core has a window, which gives the same verdicts faster.
 */
#ifndef PIMRT_EMU_ORDER_CONTROLLER_H
#define PIMRT_EMU_ORDER_CONTROLLER_H

#include "emu/order/transaction.h"

/*
 * The count is the paper's transaction counter, and the transactions' addresses its address stack.
 */
struct controller {
    uint32_t count;
    struct transaction at[MOST_TRANSACTIONS];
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

#endif
