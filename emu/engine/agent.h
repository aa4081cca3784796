/* Anything emulated. Agents share nothing and exchange messages. */
#ifndef PIMRT_EMU_ENGINE_AGENT_H
#define PIMRT_EMU_ENGINE_AGENT_H

#include <stdatomic.h>
#include <stdbool.h>

#include "emu/engine/message.h"
#include "emu/engine/statistic.h"

struct agent;

enum agent_role { ROLE_CORE, ROLE_DEVICE, ROLE_COUNT };

struct agent_type {
    const char *name;
    enum agent_role role;
    /* A device's one entry point, called at agent->now_ps. It never blocks. */
    void (*handle)(struct agent *agent, const struct message *message);
    /* Frees what the agent owns; may be NULL. */
    void (*destroy)(struct agent *agent);
    /* For a trace: what a message to it, or from it to a core, is called. */
    const char *(*name_message)(const struct message *message, bool incoming);
    bool relays; /* It only passes others' messages on. */
};

/* The first member of every core and device. */
struct agent {
    /* Senders on other CPUs read these, so the owner's writes stay out of their cache lines. */
    union {
        struct {
            struct worker *_Atomic worker; /* NULL while it does not run anywhere. */
            const struct agent_type *type;
            struct engine *engine;
            agent_id id;
            uint16_t place; /* Where it sits in the machine; the network gives this its meaning. */
            uint32_t index; /* Among its type. */
            uint64_t round_trip_ps; /* Of a device: its quickest request and reply, or 0. */
            void *memory;           /* Pages to keep near its worker, or NULL. */
            size_t memory_bytes;
        };
        char apart[NO_SHARING];
    };
    /* For the network to count in. */
    counter messages, bytes, queued_ps;
    /* It starts the cache line in which a core has all that a step needs. */
    char to_next_line[CACHE_LINE - 3 * sizeof(counter)];
    uint64_t now_ps;
};

static inline struct worker *agent_worker(const struct agent *agent)
{
    /* Orders the pointer before the worker's fields; pairs with agent_set_worker(). */
    return atomic_load_explicit(&agent->worker, memory_order_acquire);
}

static inline void agent_set_worker(struct agent *agent, struct worker *worker)
{
    atomic_store_explicit(&agent->worker, worker, memory_order_release);
}

static inline uint64_t later_of(uint64_t a_ps, uint64_t b_ps)
{
    return a_ps > b_ps ? a_ps : b_ps;
}

static inline uint64_t earlier_of(uint64_t a_ps, uint64_t b_ps)
{
    return a_ps < b_ps ? a_ps : b_ps;
}

#endif
