/* Which sites each worker has agents at, and so its lookahead. Under the engine's lock. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_LOOKAHEAD_H
#define PIMRT_EMU_ENGINE_NATIVE_LOOKAHEAD_H

#include "emu/engine/site.h"

struct lookaheads {
    struct occupied_site {
        struct site site;
        struct worker *worker;
    } * sites;
    uint32_t count, room;
};

/*
 * Notes that @p worker has @p agent, and shortens the lookaheads that this affects.
 * @return false when the host is out of memory.
 */
bool lookaheads_add(struct lookaheads *all, struct worker *worker, const struct agent *agent);

/* Shortens all lookaheads to the distances as they are now. */
void lookaheads_renew(const struct lookaheads *all);

/* A dedicated worker with an agent that @p agent is close to, or NULL. */
struct worker *lookaheads_find_close(const struct lookaheads *all, const struct agent *agent);

void lookaheads_clear(struct lookaheads *all);

#endif
