/*
 * The processor that runs one thread of a test, for the explorer and the samplers alike. It is in
 * order, and does not wait for a load until it needs the register.
 */
#ifndef PIMRT_RUNTIME_LITMUS_THREAD_H
#define PIMRT_RUNTIME_LITMUS_THREAD_H

#include "runtime/litmus/test.h"

struct thread {
    uint16_t next; /* Its next step. */
    uint8_t flags;
    uint32_t pending; /* One bit for each register that a load has yet to fill. */
    uint64_t registers[REGISTERS];
};

enum turn {
    TURN_DONE,        /* It has no step left. */
    TURN_LOCAL,       /* It has made a step within itself. */
    TURN_LOOPED,      /* That step was a jump backwards. */
    TURN_NEEDS,       /* It needs a pending register: request->needed. */
    TURN_REQUEST,     /* It is at an access or a fence. Make that, and then call thread_sent(). */
    TURN_BAD_ADDRESS, /* It is at an access to no location, or to one of the wrong kind. */
};

struct thread_request {
    const struct step *step;
    struct access access;
    uint8_t needed;
};

void thread_start_at(struct thread *thread, const struct program *program);
enum turn thread_turn(struct thread *thread, const pim_litmus *test, const struct program *program,
                      struct thread_request *request);

static inline void thread_sent(struct thread *thread, const struct step *step)
{
    thread->next++;
    if (step->target != NO_REGISTER) {
        thread->pending |= 1U << step->target;
        thread->registers[step->target] = 0;
    }
}

static inline void thread_fill(struct thread *thread, uint8_t reg, uint64_t value)
{
    thread->pending &= ~(1U << reg);
    thread->registers[reg] = value;
}

/* Sets the last error for TURN_BAD_ADDRESS. @return PIM_EINVAL */
int thread_complain(const pim_litmus *test, const struct step *step);

#endif
