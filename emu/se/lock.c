/*
 * The hierarchical lock. An SE asks the Master SE once for all of its cores, and gives the lock
 * back when none of them waits. The master serves its own cores before other units.
 *
 * At the master, a lock has an entry exactly while someone holds it.
 */
#include "emu/se/table.h"

static void acquire(struct se *se, struct entry **link, const struct message *message)
{
    const uint64_t address = message->word[SYNC_ADDRESS];
    const bool local = message->kind == LOCK_ACQUIRE_LOCAL;
    if (!*link) {
        const struct agent *master = se_master(se, address);
        if (!table_reserve(se, link, address, PRIMITIVE_LOCK))
            return;
        if (master == &se->agent) {
            se_send(se, message->from, local ? LOCK_GRANT_LOCAL : LOCK_GRANT_GLOBAL, address, 0, 0);
            return;
        }
        se_send(se, master->id, LOCK_ACQUIRE_GLOBAL, address, 0, WHOLE_UNIT);
    }
    waiting_add(se, local ? &(*link)->local : &(*link)->global, message->from, WHOLE_UNIT);
}

/* The lock has come to this SE, or back to it. */
static void pass_on(struct se *se, struct entry **link, uint64_t address)
{
    struct entry *entry = *link;
    if (entry->local.first) {
        se_send(se, waiting_take(se, &entry->local).agent, LOCK_GRANT_LOCAL, address, 0, 0);
    } else if (entry->global.first) {
        se_send(se, waiting_take(se, &entry->global).agent, LOCK_GRANT_GLOBAL, address, 0, 0);
    } else {
        const struct agent *master = se_master(se, address);
        if (master != &se->agent)
            se_send(se, master->id, LOCK_RELEASE_GLOBAL, address, 0, WHOLE_UNIT);
        table_release(se, link);
    }
}

void lock_handle(struct se *se, const struct message *message)
{
    const uint64_t address = message->word[SYNC_ADDRESS];
    struct entry **link = table_find(se, address, PRIMITIVE_LOCK);
    if (message->kind == LOCK_ACQUIRE_LOCAL || message->kind == LOCK_ACQUIRE_GLOBAL)
        acquire(se, link, message);
    else if (*link) /* Only running out of memory leaves none. */
        pass_on(se, link, address);
}
