#include "emu/bulk/level.h"

#include <stdlib.h>

enum { WORD_BITS = 64 };

bool level_init(struct level *level, struct level_shape shape)
{
    const size_t slots = (size_t)shape.sets * shape.ways;
    *level = (struct level){
        .shape = shape,
        .tags = calloc(slots, sizeof *level->tags),
        .last_used = calloc(slots, sizeof *level->last_used),
        .lines = calloc(slots, sizeof *level->lines),
        .scope_bits = calloc(shape.sets / WORD_BITS + 1, sizeof *level->scope_bits),
        .scope_buffer =
            calloc((size_t)shape.buffer_sets * shape.buffer_ways + 1, sizeof *level->scope_buffer),
    };
    return level->tags && level->last_used && level->lines && level->scope_bits &&
           level->scope_buffer;
}

void level_free(struct level *level)
{
    free(level->tags);
    free(level->last_used);
    free(level->lines);
    free(level->scope_bits);
    free(level->scope_buffer);
    *level = (struct level){0};
}

uint32_t level_victim(const struct level *level, uint64_t address)
{
    const uint32_t first = level_set(level, address) * level->shape.ways;
    uint32_t victim = first;
    for (uint32_t slot = first + 1; slot < first + level->shape.ways; slot++)
        victim = level->last_used[slot] < level->last_used[victim] ? slot : victim;
    return victim;
}

static uint32_t *buffer_set(const struct level *level, uint32_t scope)
{
    return &level->scope_buffer[scope % level->shape.buffer_sets * level->shape.buffer_ways];
}

/* Takes @p scope out of the scope buffer. @return Whether it was there. */
static bool forget(struct level *level, uint32_t scope)
{
    uint32_t *set = buffer_set(level, scope);
    const uint32_t ways = level->shape.buffer_ways;
    for (uint32_t way = 0; way < ways; way++) {
        if (set[way] == scope + 1) {
            memmove(&set[way], &set[way + 1], (ways - way - 1) * sizeof *set);
            set[ways - 1] = 0;
            return true;
        }
    }
    return false;
}

void level_insert(struct level *level, uint32_t slot, uint64_t tag, const struct line *line)
{
    const uint32_t set = slot / level->shape.ways;
    level->tags[slot] = tag;
    level->lines[slot] = *line;
    level->scope_bits[set / WORD_BITS] |= UINT64_C(1) << set % WORD_BITS;
    level_touch(level, slot);
    forget(level, address_scope(tag));
}

void level_remove(struct level *level, uint32_t slot)
{
    const uint32_t ways = level->shape.ways, set = slot / ways;
    uint64_t others = level->tags[slot] = level->last_used[slot] = 0;
    for (uint32_t way = 0; way < ways; way++)
        others |= level->tags[set * ways + way];
    if (!others)
        level->scope_bits[set / WORD_BITS] &= ~(UINT64_C(1) << set % WORD_BITS);
}

bool level_note_scan(struct level *level, uint32_t scope)
{
    const bool found = forget(level, scope);
    uint32_t *set = buffer_set(level, scope);
    if (level->shape.buffer_ways) {
        memmove(set + 1, set, (level->shape.buffer_ways - 1) * sizeof *set);
        *set = scope + 1;
    }
    return found;
}

uint32_t level_scan(const struct level *level, uint32_t scope,
                    void (*evict)(void *arg, uint32_t slot), void *arg)
{
    const uint32_t ways = level->shape.ways;
    const uint64_t wanted = scope_address(scope) >> SCOPE_BITS;
    uint32_t sets_read = 0;
    for (uint32_t word = 0; word <= level->shape.sets / WORD_BITS; word++) {
        for (uint64_t left = level->scope_bits[word]; left; left &= left - 1, sets_read++) {
            const uint32_t first = (word * WORD_BITS + (uint32_t)__builtin_ctzll(left)) * ways;
            for (uint32_t slot = first; slot < first + ways; slot++)
                if (level->tags[slot] >> SCOPE_BITS == wanted)
                    evict(arg, slot);
        }
    }
    return sets_read;
}
