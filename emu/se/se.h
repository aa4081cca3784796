/*
 * Synchronization Engines, after "SynCron: Efficient Synchronization Support for
 * Near-Data-Processing Architectures". A core talks to the SE of its unit, and that SE talks to the
 * variable's Master SE, in the unit that holds the variable. Host cores have an SE that is no
 * master.
 */
#ifndef PIMRT_EMU_SE_SE_H
#define PIMRT_EMU_SE_SE_H

#include "emu/memory/memory.h"

enum sync_scheme { SCHEME_SYNCRON };

struct sync_config {
    enum sync_scheme scheme;
    uint32_t cycles;
    double ghz;
};

/* The opcodes of the paper's table 3. Local ones pass between a core and its SE. */
enum sync_op {
    LOCK_ACQUIRE_LOCAL,
    LOCK_RELEASE_LOCAL,
    LOCK_GRANT_LOCAL,
    LOCK_ACQUIRE_GLOBAL,
    LOCK_RELEASE_GLOBAL,
    LOCK_GRANT_GLOBAL,
    BARRIER_WAIT_LOCAL_WITHIN_UNIT,
    BARRIER_WAIT_LOCAL_ACROSS_UNITS,
    BARRIER_DEPART_LOCAL,
    BARRIER_WAIT_GLOBAL,
    BARRIER_DEPART_GLOBAL,
};

enum sync_word {
    SYNC_ADDRESS,
    SYNC_INFO, /* A barrier's count. In a departure: 0, or the count that made the barrier refuse.
                */
    SYNC_CORE, /* The core that an SE speaks for, or WHOLE_UNIT. */
};

/* As SYNC_CORE in a core's barrier wait, it asks the SE to gather the whole unit first. */
enum { WHOLE_UNIT = MAX_AGENTS, SYNC_MESSAGE_BYTES = 18 };

struct sync {
    const struct net *net;
    const struct memory *memory;
    uint32_t unit_cores;
    uint64_t service_ps;
    struct agent *engines[MAX_UNITS + 1]; /* By place. */
};

extern const struct setting sync_settings[];
extern const struct statistic sync_statistics[];
extern const struct agent_type se_type;

void sync_init(struct sync *sync, const struct net *net, const struct memory *memory,
               const struct shape_config *shape, const struct sync_config *config);

/* Creates the SE at @p place if need be. @return NULL when the host is out of memory. */
struct agent *sync_open_engine(struct sync *sync, uint16_t place);

static ALWAYS_INLINE void sync_send(const struct sync *sync, struct agent *from, struct agent *to,
                                    uint64_t depart_ps, enum sync_op op, uint64_t address,
                                    uint64_t info, uint64_t core)
{
    struct message message = {
        .kind = (uint16_t)op,
        .tag = TAG_REPLY,
        .bytes = SYNC_MESSAGE_BYTES,
        .word = {[SYNC_ADDRESS] = address, [SYNC_INFO] = info, [SYNC_CORE] = core},
    };
    net_send(sync->net, from, to, depart_ps, &message);
}

#endif
