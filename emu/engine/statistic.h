/* Counters, and the rows in which each part of the machine declares its statistics, once. */
#ifndef PIMRT_EMU_ENGINE_STATISTIC_H
#define PIMRT_EMU_ENGINE_STATISTIC_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

/* Written by one thread at a time and read by any, so it needs no read-modify-write. */
typedef _Atomic uint64_t counter;

static inline uint64_t counter_read(const counter *value)
{
    return atomic_load_explicit(value, memory_order_relaxed);
}

static inline void counter_set(counter *value, uint64_t to)
{
    atomic_store_explicit(value, to, memory_order_relaxed);
}

static inline void counter_add(counter *value, uint64_t amount)
{
    counter_set(value, counter_read(value) + amount);
}

static inline void counter_raise(counter *value, uint64_t at_least)
{
    if (at_least > counter_read(value))
        counter_set(value, at_least);
}

struct pim_machine;

enum statistic_fold { FOLD_SUM, FOLD_MAX, FOLD_SUM_PS_AS_NS };

/* A counter that every agent of one type has, folded over those agents. */
struct statistic {
    const char *name;              /* NULL ends a table. */
    const struct agent_type *type; /* NULL for all agents. */
    size_t offset;                 /* Of the counter, from the start of the agent. */
    enum statistic_fold fold;
    const char *help;
    /* If not NULL, this gives the value instead. */
    double (*compute)(const struct pim_machine *machine, const struct statistic *row);
    size_t per_offset; /* If not 0, the value is a mean: it is divided by this other counter. */
};

#endif
