/* Litmus tests in herd7's X86 and X86_64 dialects, under the machine's consistency model. */
#ifndef PIMRT_LITMUS_H
#define PIMRT_LITMUS_H

#include <stdbool.h>
#include <stddef.h>

#include <pimrt/machine.h>

PIM_BEGIN_DECLS

typedef struct pim_litmus pim_litmus;

/** @return NULL if the file cannot be read or uses what is not supported; the error names the line.
 */
PIM_API pim_litmus *pim_litmus_read(const char *path);

/** The same from a string; errors call it @p name. */
PIM_API pim_litmus *pim_litmus_parse(const char *name, const char *text);

PIM_API void pim_litmus_free(pim_litmus *test);

/** What a test says of itself. The texts last as long as the test. */
typedef struct {
    const char *name;
    const char *quantifier; /**< "exists", "~exists" or "forall". */
    const char *condition;  /**< As herd7 prints it. */
    unsigned threads;
    unsigned scopes; /**< Of the bulk-bitwise module. */
} pim_litmus_info;

PIM_API pim_litmus_info pim_litmus_describe(const pim_litmus *test);

typedef struct {
    char *text;     /**< As herd7 prints it, such as "0:EAX=0; [x]=1;". */
    uint64_t count; /**< The runs that ended so; 1 when exploring. */
    bool satisfies; /**< The condition is true of it. */
} pim_litmus_state;

/** The final states that pass the test's filter. Free it with pim_litmus_outcome_free(). */
typedef struct {
    pim_litmus_state *states;
    size_t count;
    uint64_t cut;      /**< Executions that were cut at the bound on loops, and so are missing. */
    uint64_t searched; /**< The states of the whole machine that were explored. */
    /** A shortest execution to a state that the test asks about, a line for each step; or NULL. */
    char *explanation;
} pim_litmus_outcome;

typedef struct {
    uint64_t most_states; /**< Searching more is an error. */
    uint32_t loop_bound;  /**< A thread's rounds of loops that reach new states; up to 65,535. */
    bool explain;
} pim_litmus_search;

/**
 * Finds every reachable final state, by trying each choice of the runtime's own transaction
 * controller and caches, under the order.* settings and the bulk.model of @p machine. No core runs.
 *
 * @return 0; PIM_EINVAL if the search passes its limit or the test makes a bad access; PIM_ENOMEM.
 */
PIM_API int pim_litmus_explore(const pim_litmus *test, const pim_machine *machine,
                               const pim_litmus_search *search, pim_litmus_outcome *outcome);

/**
 * Runs the test @p runs times on NDP cores of @p machine, or with too few of those on host cores.
 * Each thread starts at a seeded moment.
 */
PIM_API int pim_litmus_sample(const pim_litmus *test, pim_machine *machine, uint64_t runs,
                              pim_litmus_outcome *outcome);

/** Runs it on pinned threads with the real processor's own loads, stores and fences. */
PIM_API int pim_litmus_sample_host(const pim_litmus *test, uint64_t runs,
                                   pim_litmus_outcome *outcome);

PIM_API void pim_litmus_outcome_free(pim_litmus_outcome *outcome);

PIM_END_DECLS

#endif
