/*
 * The start of a service, a set or a queue. It outlives what it stands for, so a call that comes
 * after a free, or at the same time, can be refused.
 *
 * A user first announces itself where a free will look, and then reads the state. A free first
 * writes the state, and then looks for users. All four steps are sequentially consistent, so at
 * least one of the two sees the other, and users share no word that they write.
 */
#ifndef PIMRT_EMU_VAULT_HANDLE_H
#define PIMRT_EMU_VAULT_HANDLE_H

#include <pimrt/machine.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "emu/engine/compiler.h"

enum handle_state {
    HANDLE_FREED,
    HANDLE_LIVE,
    HANDLE_CLOSING, /* A free is looking for users, and will soon set one of the others. */
};

struct handle {
    _Atomic enum handle_state state;
    _Atomic uint32_t visitors; /* Calls at rest that are under way. */
    pim_machine *machine;      /* It never changes. */
    struct handle *next_retired;
};

/* Whether a user that has announced itself may go on. */
static ALWAYS_INLINE bool handle_is_live(const struct handle *handle)
{
    /* Follows the announcement; pairs with the store of HANDLE_CLOSING in handle_close(). */
    enum handle_state state = atomic_load(&handle->state);
    if (LIKELY(state == HANDLE_LIVE))
        return true;
    for (; state == HANDLE_CLOSING; state = atomic_load(&handle->state))
        sched_yield();
    return state == HANDLE_LIVE;
}

#endif
