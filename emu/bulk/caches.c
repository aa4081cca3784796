#include "emu/bulk/caches.h"

#include <stdlib.h>

enum { SHARER_BITS = 64 };

bool caches_init(struct caches *caches, struct level_shape llc_shape)
{
    caches->sharers = calloc((size_t)llc_shape.sets * llc_shape.ways, sizeof *caches->sharers);
    return level_init(&caches->llc, llc_shape) && caches->sharers;
}

bool caches_add_core(struct caches *caches, uint32_t core)
{
    if (core >= caches->cores) {
        struct level *l1s = reallocarray(caches->l1s, core + 1, sizeof *l1s);
        if (!l1s)
            return false;
        memset(l1s + caches->cores, 0, (core + 1 - caches->cores) * sizeof *l1s);
        caches->l1s = l1s;
        caches->cores = core + 1;
    }
    if (caches->l1s[core].tags || level_init(&caches->l1s[core], caches->l1_shape))
        return true;
    level_free(&caches->l1s[core]);
    return false;
}

void caches_free(struct caches *caches)
{
    for (uint32_t core = 0; core < caches->cores; core++)
        level_free(&caches->l1s[core]);
    level_free(&caches->llc);
    free(caches->l1s);
    free(caches->sharers);
}

/* Leaves an L1's line shared, with any change to it in the LLC. */
static void share(struct caches *caches, struct level *l1, uint32_t slot)
{
    if (l1->tags[slot] & LINE_MODIFIED) {
        const uint32_t home = level_find(&caches->llc, level_address(l1, slot));
        caches->llc.lines[home] = l1->lines[slot];
        caches->llc.tags[home] |= LINE_MODIFIED;
    }
    l1->tags[slot] = level_address(l1, slot);
}

/* Makes every L1's copy of the LLC's line shared, or drops it. @return Whether any is left. */
static bool recall(struct caches *caches, uint32_t home, bool invalidates)
{
    const uint64_t address = level_address(&caches->llc, home);
    uint64_t left = caches->sharers[home];
    for (caches->sharers[home] = 0; left; left &= left - 1) {
        for (uint32_t core = (uint32_t)__builtin_ctzll(left); core < caches->cores;
             core += SHARER_BITS) {
            struct level *l1 = &caches->l1s[core];
            const uint32_t slot = l1->tags ? level_find(l1, address) : NO_SLOT;
            if (slot == NO_SLOT)
                continue;
            share(caches, l1, slot);
            if (invalidates)
                level_remove(l1, slot);
            else
                caches->sharers[home] |= UINT64_C(1) << core % SHARER_BITS;
        }
    }
    return caches->sharers[home];
}

struct l1_of {
    struct caches *caches;
    uint32_t core;
};

static void evict_from_l1(void *arg, uint32_t slot)
{
    const struct l1_of *it = arg;
    struct level *l1 = &it->caches->l1s[it->core];
    if (slot != NO_SLOT && l1->tags[slot]) {
        share(it->caches, l1, slot);
        level_remove(l1, slot);
    }
}

static void evict_from_llc(void *arg, uint32_t slot)
{
    struct caches *caches = arg;
    struct level *llc = &caches->llc;
    if (slot == NO_SLOT || !llc->tags[slot])
        return;
    recall(caches, slot, true);
    if (llc->tags[slot] & LINE_MODIFIED)
        caches->write_back(caches, level_address(llc, slot), &llc->lines[slot]);
    level_remove(llc, slot);
}

struct line *caches_from_l1(struct caches *caches, uint32_t core, const struct access *access)
{
    struct level *l1 = &caches->l1s[core];
    const uint32_t slot = level_find(l1, access->address);
    const bool stores = access->op == MEMORY_STORE;
    if (slot == NO_SLOT || (stores && !(l1->tags[slot] & LINE_EXCLUSIVE)))
        return NULL;
    l1->tags[slot] |= stores ? LINE_MODIFIED : 0;
    level_touch(l1, slot);
    return &l1->lines[slot];
}

struct line *caches_from_llc(struct caches *caches, uint32_t core, const struct access *access)
{
    struct level *l1 = &caches->l1s[core];
    const uint32_t home = level_find(&caches->llc, access->address);
    if (home == NO_SLOT)
        return NULL;
    caches_evict_from_l1(caches, core, access->address);
    const bool stores = access->op == MEMORY_STORE, shared = recall(caches, home, stores);
    const uint32_t slot = level_victim(l1, access->address);
    evict_from_l1(&(struct l1_of){caches, core}, slot);
    level_insert(l1, slot,
                 access->address | (shared ? 0 : LINE_EXCLUSIVE) | (stores ? LINE_MODIFIED : 0),
                 &caches->llc.lines[home]);
    caches->sharers[home] |= UINT64_C(1) << core % SHARER_BITS;
    level_touch(&caches->llc, home);
    return &l1->lines[slot];
}

void caches_fill(struct caches *caches, uint64_t address, const struct line *line)
{
    const uint32_t slot = level_victim(&caches->llc, address);
    evict_from_llc(caches, slot);
    level_insert(&caches->llc, slot, address, line);
}

void caches_evict_from_l1(struct caches *caches, uint32_t core, uint64_t address)
{
    evict_from_l1(&(struct l1_of){caches, core}, level_find(&caches->l1s[core], address));
}

void caches_evict(struct caches *caches, uint64_t address)
{
    evict_from_llc(caches, level_find(&caches->llc, address));
}

uint32_t caches_evict_scope(struct caches *caches, uint32_t scope)
{
    return level_scan(&caches->llc, scope, evict_from_llc, caches);
}

uint32_t caches_pass_l1(struct caches *caches, uint32_t core, const struct access *access)
{
    const uint32_t scope = address_scope(access->address);
    if (access->op != MEMORY_SCOPE_FENCE || caches->rules->scope_ordered ||
        level_note_scan(&caches->l1s[core], scope))
        return NO_SCAN;
    return level_scan(&caches->l1s[core], scope, evict_from_l1, &(struct l1_of){caches, core});
}

uint32_t caches_pass_llc(struct caches *caches, const struct access *access)
{
    const uint32_t scope = address_scope(access->address);
    const bool scans = access->op == MEMORY_OPERATE
                           ? caches->rules->scans
                           : access->op == MEMORY_SCOPE_FENCE && !caches->rules->scope_ordered;
    if (access->op == MEMORY_FLUSH)
        caches_evict(caches, access->address);
    if (!scans || level_note_scan(&caches->llc, scope))
        return NO_SCAN;
    return caches_evict_scope(caches, scope);
}
