/* What the structures need from their machine, besides the public vault interface. */
#ifndef PIMRT_RUNTIME_STRUCTURES_STRUCTURE_H
#define PIMRT_RUNTIME_STRUCTURES_STRUCTURE_H

#include <pimrt/vault.h>

#include "runtime/machine.h"

typedef int value_visitor(uint64_t value, void *arg);

struct key_list {
    const uint64_t *keys;
    size_t count;
};

/* The first of the next @p count vaults in turn, or an error if the machine has none. */
int structure_next_vault(pim_machine *machine, unsigned count, const char *call);

/* Makes @p counters part of the machine's statistics. */
void structure_count(pim_machine *machine, struct structure_counters *counters);

double structure_statistic(const pim_machine *machine, const struct statistic *row);

/* How many cores the machine has, and so how many requests a structure can have waiting. */
static inline uint32_t structure_clients(const pim_machine *machine)
{
    return machine->config.shape.host_cores + shape_ndp_cores(&machine->config.shape);
}

/* Checks that a core of @p machine is calling. @return 0 or PIM_EMISUSE. */
int structure_enter(const pim_machine *machine, const char *call);

/* Checks that no core runs, and that no run was cut short with messages in flight. */
int structure_require_whole(const pim_machine *machine, const char *call);

/* Sets the last error if @p result says that a vault is full. @return @p result. */
int structure_explain(int result, const char *call);

/* A visitor that counts into the int64_t at @p size. */
value_visitor structure_count_value;

/* An int result as a message's word, and back. */
static inline uint64_t result_to_word(int result)
{
    return (uint64_t)(int64_t)result;
}

static inline int word_to_result(uint64_t word)
{
    return (int)(int64_t)word;
}

/* Orders uint64_t for qsort(). */
int compare_keys(const void *left, const void *right);

#endif
