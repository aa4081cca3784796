/*
 * What C and C++ keep for each thread, and pimrt for each core: errno, the floating-point
 * environment, and the exceptions that are being thrown or handled.
 */
#ifndef PIMRT_EMU_ENGINE_THREAD_STATE_H
#define PIMRT_EMU_ENGINE_THREAD_STATE_H

#include "emu/engine/compiler.h"
#include "emu/engine/host/float_mode.h"

/* The Itanium C++ ABI's __cxa_eh_globals, which libstdc++ and libc++ both follow. */
struct cxx_exceptions {
    void *caught;
    unsigned int uncaught;
};

/* One core's, while another runs. */
struct thread_state {
    float_mode float_mode;
    struct cxx_exceptions exceptions;
    int error_number;
};

/* Where one thread keeps that state. */
struct thread_places {
    int *error_number;
    struct cxx_exceptions *exceptions;
    float_mode own_mode;            /* The thread's, in which the devices compute. */
    struct cxx_exceptions stand_in; /* For a process with no C++ runtime. */
};

/*
 * Finds the calling thread's. Only one that @p is_shared by cores needs to know of exceptions; call
 * it again there once the program may have loaded C++ code.
 */
void thread_places_find(struct thread_places *places, bool is_shared);

/* Takes a core's state off the thread, so that handlers and other cores can run. */
static ALWAYS_INLINE struct thread_state thread_state_leave(const struct thread_places *places)
{
    const struct thread_state state = {float_mode_get(), *places->exceptions,
                                       *places->error_number};
    if (UNLIKELY(!float_modes_agree(state.float_mode, places->own_mode, false)))
        float_mode_set(places->own_mode);
    return state;
}

/* Puts it back. Reading the mode is the costly part, and is spared unless @p others_ran. */
static ALWAYS_INLINE void thread_state_resume(const struct thread_places *places,
                                              const struct thread_state *state, bool others_ran)
{
    if (UNLIKELY(others_ran ? !float_modes_agree(state->float_mode, float_mode_get(), true)
                            : !float_modes_agree(state->float_mode, places->own_mode, false)))
        float_mode_set(state->float_mode);
    *places->exceptions = state->exceptions;
    *places->error_number = state->error_number;
}

#endif
