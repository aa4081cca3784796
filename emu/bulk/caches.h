/*
 * The host's caches of scopes' lines: a private L1 for each core under MESI, and an inclusive LLC.
 * They hold the data, so a line that an operation did not flush is really stale.
 *
 * They know nothing of time or messages, and serve the running machine and the litmus explorer.
 */
#ifndef PIMRT_EMU_BULK_CACHES_H
#define PIMRT_EMU_BULK_CACHES_H

#include "emu/bulk/level.h"
#include "emu/order/rules.h"

/* Set the first three fields and zero the rest, then call caches_init(). */
struct caches {
    const struct bulk_rules *rules;
    struct level_shape l1_shape;
    void (*write_back)(struct caches *caches, uint64_t address, const struct line *line);

    struct level llc;
    uint64_t *sharers; /* By the LLC's slot: bit c % 64 is set if core c may have the line. */
    struct level *l1s; /* By core; one is empty until caches_add_core(). */
    uint32_t cores;
};

/* These return false when the host is out of memory. Free the caches either way. */
bool caches_init(struct caches *caches, struct level_shape llc_shape);
bool caches_add_core(struct caches *caches, uint32_t core);
void caches_free(struct caches *caches);

/* The line for a load, a store or a prefetch, or NULL if the core's L1 cannot serve it alone. */
struct line *caches_from_l1(struct caches *caches, uint32_t core, const struct access *access);

/* Brings the line into the core's L1. @return It, or NULL if the LLC lacks it too. */
struct line *caches_from_llc(struct caches *caches, uint32_t core, const struct access *access);

/* Puts a line from memory into the LLC, which must lack it. */
void caches_fill(struct caches *caches, uint64_t address, const struct line *line);

/* These write back what they drop: a line from one L1, or a line or a scope from all caches. */
void caches_evict_from_l1(struct caches *caches, uint32_t core, uint64_t address);
void caches_evict(struct caches *caches, uint64_t address);
uint32_t caches_evict_scope(struct caches *caches, uint32_t scope); /* @return The sets read. */

#define NO_SCAN UINT32_MAX

/*
 * What a flush, an operation or a scope fence does as it passes the core's L1, and then the LLC.
 * @return The sets that its scan read, or NO_SCAN if the rules or the scope buffer spared it one.
 */
uint32_t caches_pass_l1(struct caches *caches, uint32_t core, const struct access *access);
uint32_t caches_pass_llc(struct caches *caches, const struct access *access);

#endif
