/*
 * The whole state of a test in mid-execution, and the choices that lead on from it.
 *
 * Processors run as far as they can at once, which loses nothing, as only earlier accesses hold one
 * back. What is left to choose is which access that its controller allows takes effect next, and
 * where stores spread, which core a store reaches next.
 */
#ifndef PIMRT_RUNTIME_LITMUS_WORLD_H
#define PIMRT_RUNTIME_LITMUS_WORLD_H

#include <stdio.h>

#include "emu/order/controller.h"
#include "runtime/litmus/outcome.h"
#include "runtime/litmus/thread.h"

/* A store that has not reached every core. */
struct spread {
    uint32_t unreached; /* One bit for each thread; 0 if no store to the location is spreading. */
    uint32_t readers;   /* Those that have read it. */
    uint64_t old;
    uint64_t read; /* What an atomic operation found. */
};

/* A transaction's note is its step, and this bit once the register no longer wants its value. */
enum { NOTE_DISCARD = MOST_STEPS };

struct world {
    const pim_litmus *test;
    const struct order_config *config;
    uint32_t registers_used[MOST_THREADS];
    const struct step *bad_step; /* An access to no location was reached. */
    uint32_t loops;              /* Backward jumps since the last world_decode(). */
    bool runs_away;              /* A processor looped without end by itself. */
    FILE *story;                 /* If not NULL, each choice is told here. */

    uint64_t memory[MOST_LOCATIONS];
    struct spread spreads[MOST_LOCATIONS];
    struct thread threads[MOST_THREADS];
    struct controller controllers[MOST_THREADS];
};

struct choice {
    uint8_t thread;
    uint8_t
        index; /* Of its transaction; or with reaches, of the location whose store reaches it. */
    bool reaches;
};

enum {
    MOST_CHOICES = MOST_THREADS * (MOST_TRANSACTIONS + MOST_LOCATIONS),
    MOST_ENCODED_BYTES =
        10 * (5 * MOST_LOCATIONS + MOST_THREADS * (4 + REGISTERS + 4 * MOST_TRANSACTIONS)),
};

void world_start(struct world *world, const pim_litmus *test, const struct order_config *config);

/* @return How many there are; none in a final state. */
uint32_t world_choices(const struct world *world, struct choice *choices);
void world_choose(struct world *world, struct choice choice);

struct final_state world_final_state(const struct world *world);

/* A short form of the state, equal for equal states. @return Its length. */
size_t world_encode(const struct world *world, uint8_t *bytes);
void world_decode(struct world *world, const uint8_t *bytes);

/* story.c. Call it just before the choice takes effect; @p value is what an access reads. */
void story_tell(const struct world *world, struct choice choice, enum verdict verdict,
                uint64_t value);

#endif
