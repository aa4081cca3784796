/*
 * What random programs are made of. An activity writes a few steps for one core or several.
 *
 * Activities are written one after another, and none waits for a later one or while inside a
 * guard, except for a guard of a higher number. So no program can deadlock.
 */
#ifndef PIMRT_TESTS_RANDOM_ACTIVITIES_H
#define PIMRT_TESTS_RANDOM_ACTIVITIES_H

#include "tests/random/writer.h"

struct generator {
    struct writer writer;
    uint64_t choices; /* Starting this stream again repeats a phase, with new values. */
    uint64_t values;
    unsigned owners[MOST_PARCELS];
    unsigned shared_parcel; /* In this phase all cores may read it, and none owns it. */
    uint64_t open_loads[MOST_CORES], open_requests[MOST_CORES]; /* A bit for each slot. */
    unsigned posts[MOST_CORES]; /* Of this phase, that the core has yet to wait for. */
};

struct activity {
    const char *name;
    void (*write)(struct generator *generator, unsigned core, unsigned parcel);
    unsigned weight; /* In a mixed program. */
    enum { ON_ANY_PARCEL, ON_EQUIPPED_PARCEL, BETWEEN_CORES } subject;
    bool needs_vaults;
};

/* It ends with an entry that has no name. */
extern const struct activity activities[];

static inline unsigned choose(struct generator *generator, unsigned count)
{
    return pim_random_below(&generator->choices, count);
}

/* Any activity that the machine has the devices for, by weight. */
const struct activity *choose_activity(struct generator *generator);

/* Writes @p activity @p times in a row, for the owner of a parcel that suits it. */
void write_activity(struct generator *generator, const struct activity *activity, unsigned times);

/* Redeems the core's open tickets. */
void write_redemptions(struct generator *generator, unsigned core);

#endif
