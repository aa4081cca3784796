/* One cache of scopes' lines, with its scope buffer and scope bit-vector. */
#ifndef PIMRT_EMU_BULK_LEVEL_H
#define PIMRT_EMU_BULK_LEVEL_H

#include "emu/bulk/request.h"

struct level_shape {
    uint32_t sets, ways;
    uint32_t buffer_sets, buffer_ways; /* Of the scope buffer. */
};

/* In a tag, below the line's address. An L1's line is in M with both, in E with the first alone. */
enum { LINE_EXCLUSIVE = 1, LINE_MODIFIED = 2, LINE_STATE = 3 };

#define NO_SLOT UINT32_MAX

/* A slot is a way of a set. */
struct level {
    struct level_shape shape;
    uint64_t clock;
    uint64_t *tags; /* 0 in an empty slot. */
    uint64_t *last_used;
    struct line *lines;
    uint64_t *scope_bits; /* One for each set that holds a line. */
    uint32_t
        *scope_buffer; /* Each set's, most recent first: 1 plus a scope that has no line here. */
};

/* @return false when the host is out of memory. Free it either way. */
bool level_init(struct level *level, struct level_shape shape);
void level_free(struct level *level);

static inline uint64_t level_address(const struct level *level, uint32_t slot)
{
    return level->tags[slot] & ~(uint64_t)LINE_STATE;
}

static inline uint32_t level_set(const struct level *level, uint64_t address)
{
    return (uint32_t)((address & ~IN_A_SCOPE) / sizeof(struct line)) % level->shape.sets;
}

static inline uint32_t level_find(const struct level *level, uint64_t address)
{
    const uint32_t first = level_set(level, address) * level->shape.ways;
    for (uint32_t slot = first; slot < first + level->shape.ways; slot++)
        if (level_address(level, slot) == address)
            return slot;
    return NO_SLOT;
}

static inline void level_touch(struct level *level, uint32_t slot)
{
    level->last_used[slot] = ++level->clock;
}

/* The empty or least recently used slot of the set of @p address. */
uint32_t level_victim(const struct level *level, uint64_t address);

/* @p slot must be empty. */
void level_insert(struct level *level, uint32_t slot, uint64_t tag, const struct line *line);
void level_remove(struct level *level, uint32_t slot);

/* Looks @p scope up in the scope buffer, and enters it. @return Whether it was there. */
bool level_note_scan(struct level *level, uint32_t scope);

/*
 * Calls @p evict for each slot that holds a line of @p scope.
 * @return The sets that had to be read.
 */
uint32_t level_scan(const struct level *level, uint32_t scope,
                    void (*evict)(void *arg, uint32_t slot), void *arg);

#endif
