/*
 * The structures with one or two locks: a stack, Michael and Scott's two-lock queue, and an array
 * map.
 */
#include "bench/locked/structure.h"

struct node {
    struct guard guard; /* Only the ends have a lock. */
    uint64_t key, next;
};

static struct node *node_new(struct arena *arena, uint64_t key)
{
    struct node *node = arena_node(arena, unit_by_range(arena, key), sizeof *node, false);
    if (node)
        put(arena, &node->key, key);
    return node;
}

static int each_after(const struct node *node, value_visitor *visit, void *arg)
{
    int result = 0;
    while (!result && (node = to_node(node->next)))
        result = visit(node->key, arg);
    return result;
}

static void *stack_create(struct arena *arena)
{
    return arena_node(arena, 0, sizeof(struct node), true);
}

static bool stack_push(struct arena *arena, void *stack, uint64_t key)
{
    struct node *top = stack;
    struct node *node = node_new(arena, key);
    if (!node)
        return false;
    lock(arena, &top->guard);
    put(arena, &node->next, get(arena, &top->next));
    point(arena, &top->next, node);
    unlock(arena, &top->guard);
    return true;
}

static uint64_t stack_pop(struct arena *arena, void *stack, uint64_t key)
{
    struct node *top = stack;
    (void)key;
    lock(arena, &top->guard);
    const struct node *node = follow(arena, &top->next);
    if (node)
        put(arena, &top->next, get(arena, &node->next));
    unlock(arena, &top->guard);
    return node ? get(arena, &node->key) : 0;
}

static int stack_each(void *stack, value_visitor *visit, void *arg)
{
    return each_after(stack, visit, arg);
}

const struct locked_type locked_stack = {"stack", 100000,     1000,           100,        0,
                                         true,    false,      stack_create,   stack_push, stack_pop,
                                         NULL,    stack_each, LOAD_DESCENDING};

/* Each end's next is its node; the front's is a dummy. */
struct queue {
    struct node front;
    struct node *back;
};

static void *queue_create(struct arena *arena)
{
    struct queue *queue = arena_node(arena, 0, sizeof *queue, true);
    struct node *dummy = node_new(arena, BELOW_ALL_KEYS);
    if (!queue || !dummy ||
        !(queue->back = arena_node(arena, arena->units - 1, sizeof(struct node), true)))
        return NULL;
    point(arena, &queue->front.next, dummy);
    point(arena, &queue->back->next, dummy);
    return queue;
}

static bool queue_push(struct arena *arena, void *queue, uint64_t key)
{
    struct node *back = ((struct queue *)queue)->back;
    struct node *node = node_new(arena, key);
    if (!node)
        return false;
    lock(arena, &back->guard);
    struct node *last = follow(arena, &back->next);
    point(arena, &last->next, node);
    point(arena, &back->next, node);
    unlock(arena, &back->guard);
    return true;
}

static uint64_t queue_pop(struct arena *arena, void *queue, uint64_t key)
{
    struct node *front = queue;
    lock(arena, &front->guard);
    const struct node *dummy = follow(arena, &front->next);
    const struct node *node = follow(arena, &dummy->next);
    key = node ? get(arena, &node->key) : 0;
    if (node)
        point(arena, &front->next, node);
    unlock(arena, &front->guard);
    return key;
}

static int queue_each(void *queue, value_visitor *visit, void *arg)
{
    return each_after(to_node(((struct queue *)queue)->front.next), visit, arg);
}

const struct locked_type locked_queue = {"queue", 100000,     1000,          0,          100,
                                         true,    false,      queue_create,  queue_push, queue_pop,
                                         NULL,    queue_each, LOAD_ASCENDING};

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
    "array-map", 10,         1000,       0,          0,        false,        false,
    map_create,  map_insert, map_remove, map_lookup, map_each, LOAD_SHUFFLED};
