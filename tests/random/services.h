/* The handlers that random programs talk to. */
#ifndef PIMRT_TESTS_RANDOM_SERVICES_H
#define PIMRT_TESTS_RANDOM_SERVICES_H

#include "tests/random/program.h"

/* A message's op. Its first word says whose account, which change or which mailbox. */
enum { OP_BOOK, OP_COUNT, OP_GIVE, OP_TAKE };

struct service_state {
    pim_service *forwards_to; /* Unless NULL, that one does this one's work. */
    uint64_t accounts[MOST_CORES];
    uint64_t counter;
    struct mailbox {
        unsigned gifts;
        pim_reply_to taker; /* The one that waits for a gift, if any. */
    } mailboxes[MOST_CORES * MOST_CORES];
};

/* The first is in a vault, the second on the host, and the last forwards to another vault. */
void services_open(pim_machine *machine, pim_service *services[SERVICES]);

/* The state of whichever service does the work of @p service. Call it while no core runs. */
const struct service_state *service_books(pim_service *service);

#endif
