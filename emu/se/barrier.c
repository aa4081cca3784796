/*
 * Barriers. Within a unit, the unit's SE counts. Across units the Master SE counts: whole units
 * when all cores take part, and otherwise single cores that their SE redirects to it.
 *
 * The entry goes when the last core arrives, so a core that comes back early starts a new one.
 */
#include "emu/se/table.h"

/* Lets everyone in the entry go; with @p refusal not 0, as refused. */
static void depart(struct se *se, struct entry **link, uint64_t address, uint64_t refusal)
{
    struct entry *entry = *link;
    while (entry->global.first) {
        const struct waiter waiter = waiting_take(se, &entry->global);
        se_send(se, waiter.agent, BARRIER_DEPART_GLOBAL, address, refusal, waiter.core);
    }
    while (entry->local.first)
        se_send(se, waiting_take(se, &entry->local).agent, BARRIER_DEPART_LOCAL, address, refusal,
                0);
    table_release(se, link);
}

/* Puts the sender on a waiting list. @return The entry, or NULL if the sender was turned away. */
static struct entry *arrive(struct se *se, struct entry **link, enum primitive primitive,
                            const struct message *message)
{
    const uint64_t address = message->word[SYNC_ADDRESS];
    const uint64_t core = message->word[SYNC_CORE];
    const bool global = message->kind == BARRIER_WAIT_GLOBAL;
    struct entry *entry = *link ? *link : table_reserve(se, link, address, primitive);
    if (!entry)
        return NULL;
    if (entry->arrived && entry->expected != message->word[SYNC_INFO]) {
        se_send(se, message->from, global ? BARRIER_DEPART_GLOBAL : BARRIER_DEPART_LOCAL, address,
                entry->expected, core);
        return NULL;
    }
    entry->expected = (uint32_t)message->word[SYNC_INFO];
    entry->arrived += global && core == WHOLE_UNIT ? se->sync->unit_cores : 1;
    waiting_add(se, global ? &entry->global : &entry->local, message->from, (agent_id)core);
    return entry;
}

void barrier_handle(struct se *se, const struct message *message)
{
    const uint64_t address = message->word[SYNC_ADDRESS];
    const uint64_t info = message->word[SYNC_INFO];
    const uint64_t core = message->word[SYNC_CORE];
    const bool within_unit = message->kind == BARRIER_WAIT_LOCAL_WITHIN_UNIT;
    const enum primitive primitive = within_unit ? PRIMITIVE_UNIT_BARRIER : PRIMITIVE_BARRIER;
    const struct agent *master = se_master(se, address);
    struct entry **link = table_find(se, address, primitive);

    if (message->kind == BARRIER_DEPART_GLOBAL) {
        if (core != WHOLE_UNIT)
            se_send(se, (agent_id)core, BARRIER_DEPART_LOCAL, address, info, 0);
        else if (*link)
            depart(se, link, address, info);
    } else if (within_unit || master == &se->agent) {
        const struct entry *entry = arrive(se, link, primitive, message);
        if (entry && entry->arrived >= entry->expected)
            depart(se, link, address, 0);
    } else if (core == WHOLE_UNIT || *link) {
        const struct entry *entry = arrive(se, link, primitive, message);
        if (entry && entry->arrived == se->sync->unit_cores)
            se_send(se, master->id, BARRIER_WAIT_GLOBAL, address, info, WHOLE_UNIT);
    } else {
        se_send(se, master->id, BARRIER_WAIT_GLOBAL, address, info, message->from);
    }
}
