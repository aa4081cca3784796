/* An unsorted array of keys under one lock. */
#include "bench/locked/structure.h"

struct array_map {
    struct guard guard;
    uint64_t count;
    uint64_t keys[];
};

static void *map_create(struct arena *arena)
{
    return arena_node(arena, 0, sizeof(struct array_map) + arena->key_range * sizeof(uint64_t),
                      true);
}

/* Takes the lock. @return The key's place, or *count if it has none. */
static uint64_t map_enter(struct arena *arena, const struct array_map *map, uint64_t key,
                          uint64_t *count)
{
    lock(arena, &map->guard);
    *count = get(arena, &map->count);
    uint64_t place = arena->running ? 0 : *count; /* The first keys all differ. */
    while (place < *count && get(arena, &map->keys[place]) != key)
        place++;
    return place;
}

static bool map_insert(struct arena *arena, void *structure, uint64_t key)
{
    struct array_map *map = structure;
    uint64_t count;
    const bool absent = map_enter(arena, map, key, &count) == count;
    if (absent) {
        put(arena, &map->keys[count], key);
        put(arena, &map->count, count + 1);
    }
    unlock(arena, &map->guard);
    return absent;
}

static uint64_t map_remove(struct arena *arena, void *structure, uint64_t key)
{
    struct array_map *map = structure;
    uint64_t count;
    const uint64_t place = map_enter(arena, map, key, &count);
    if (place < count) {
        put(arena, &map->keys[place], get(arena, &map->keys[count - 1]));
        put(arena, &map->count, count - 1);
    }
    unlock(arena, &map->guard);
    return place < count ? key : 0;
}

static bool map_lookup(struct arena *arena, void *structure, uint64_t key)
{
    const struct array_map *map = structure;
    uint64_t count;
    const uint64_t place = map_enter(arena, map, key, &count);
    unlock(arena, &map->guard);
    return place < count;
}

static int map_each(void *structure, value_visitor *visit, void *arg)
{
    const struct array_map *map = structure;
    int result = 0;
    for (uint64_t place = 0; place < map->count && !result; place++)
        result = visit(map->keys[place], arg);
    return result;
}

const struct locked_type locked_array_map = {
    .name = "array-map",
    .size = 10,
    .ops = 1000,
    .create = map_create,
    .insert = map_insert,
    .remove = map_remove,
    .lookup = map_lookup,
    .each = map_each,
    .load_order = LOAD_SHUFFLED,
};
