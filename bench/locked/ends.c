/* A stack under one lock, and Michael and Scott's queue with a lock at each end. */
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

const struct locked_type locked_stack = {
    .name = "stack",
    .size = 100000,
    .ops = 1000,
    .insert_percent = 100,
    .takes_first = true,
    .create = stack_create,
    .insert = stack_push,
    .remove = stack_pop,
    .each = stack_each,
    .load_order = LOAD_DESCENDING,
};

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

const struct locked_type locked_queue = {
    .name = "queue",
    .size = 100000,
    .ops = 1000,
    .remove_percent = 100,
    .takes_first = true,
    .create = queue_create,
    .insert = queue_push,
    .remove = queue_pop,
    .each = queue_each,
    .load_order = LOAD_ASCENDING,
};
