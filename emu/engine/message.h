/* What agents send each other: one cache line, stamped with its arrival in model time. */
#ifndef PIMRT_EMU_ENGINE_MESSAGE_H
#define PIMRT_EMU_ENGINE_MESSAGE_H

#include <stdint.h>

#include "emu/engine/compiler.h"

typedef uint16_t agent_id;

enum { MESSAGE_WORDS = 5, MAX_AGENTS = UINT16_MAX };

struct message {
    uint64_t arrival_ps;
    agent_id to;
    agent_id from;
    agent_id final; /* Where a relay passes it on to. */
    uint16_t kind;  /* The receiver's own opcode. */
    uint32_t tag;   /* In a message to a core: which wait it ends. */
    uint16_t bytes; /* Its size on the modelled wire. */
    uint16_t flags;
    uint64_t word[MESSAGE_WORDS];
};

_Static_assert(sizeof(struct message) == CACHE_LINE, "a message is one cache line");

#endif
