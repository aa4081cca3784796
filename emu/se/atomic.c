/* Read-modify-write operations at the Master SE (section 4.4.1). Other SEs only pass them on. */
#include "emu/se/se.h"

static void at_master(struct se *se, struct record *record, const struct sync_message *message)
{
    uint64_t *value = se_value(se, message->handle);
    const uint64_t old = value ? *value : 0;
    if (value && message->action == FETCH_ADD)
        *value += message->info;
    else if (value && (message->action == SWAP || old == message->extra))
        *value = message->info;
    se_grant(se, record, waiter_of(message), old);
}

const struct protocol atomic_protocol = {at_master, NULL};
