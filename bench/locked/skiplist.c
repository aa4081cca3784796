/*
 * The lazy skip list of Herlihy et al., "A Simple Optimistic Skiplist Algorithm": searches take no
 * lock, and an update locks the nodes before its key. The priority queue removes its first key.
 */
#include "bench/locked/structure.h"

enum { HEIGHT = 16 };
enum node_state { LINKING, LINKED, MARKED };

struct node {
    struct guard guard;
    uint64_t key, height, state;
    uint64_t next[];
};

struct path {
    struct node *before[HEIGHT], *after[HEIGHT];
};

static void *create(struct arena *arena)
{
    struct node *head = arena_node(arena, 0, sizeof *head + HEIGHT * sizeof(uint64_t), true);
    if (head)
        head->state = LINKED;
    return head;
}

/* @return The node with @p key, or NULL. */
static struct node *find(const struct arena *arena, struct node *head, uint64_t key,
                         struct path *path)
{
    struct node *before = head, *stop = NULL, *found = NULL;
    for (int level = HEIGHT - 1; level >= 0; level--) {
        struct node *node;
        while ((node = follow(arena, &before->next[level])) && node != stop) {
            const uint64_t seen = get(arena, &node->key);
            found = seen == key ? node : found;
            if (seen >= key)
                break;
            before = node;
        }
        path->before[level] = before;
        path->after[level] = stop = node;
    }
    return found;
}

static void unlock_path(const struct arena *arena, const struct path *path, uint64_t levels)
{
    for (uint64_t level = 0; level < levels; level++)
        if (!level || path->before[level] != path->before[level - 1])
            unlock(arena, &path->before[level]->guard);
}

/*
 * Locks the path's lowest levels, from high keys to low.
 * @return false, with none held, if it has changed.
 */
static bool lock_path(const struct arena *arena, const struct path *path, uint64_t height,
                      const struct node *victim)
{
    for (uint64_t level = 0; level < height; level++) {
        const struct node *before = path->before[level];
        if (!level || before != path->before[level - 1])
            lock(arena, &before->guard);
        if (get(arena, &before->state) == MARKED ||
            follow(arena, &before->next[level]) != (victim ? victim : path->after[level])) {
            unlock_path(arena, path, level + 1);
            return false;
        }
    }
    return true;
}

static bool insert(struct arena *arena, void *head, uint64_t key)
{
    const uint64_t height =
        1 + (uint64_t)__builtin_ctzll(pim_random_mix(key) | UINT64_C(1) << (HEIGHT - 1));
    struct path path;
    for (;;) {
        const struct node *found = find(arena, head, key, &path);
        if (found && get(arena, &found->state) == LINKED)
            return false;
        if (!found && lock_path(arena, &path, height, NULL))
            break;
    }
    struct node *node = arena_node(arena, unit_by_range(arena, key),
                                   sizeof *node + height * sizeof(uint64_t), true);
    if (node) {
        put(arena, &node->key, key);
        put(arena, &node->height, height);
        for (uint64_t level = 0; level < height; level++)
            point(arena, &node->next[level], path.after[level]);
        for (uint64_t level = 0; level < height; level++)
            point(arena, &path.before[level]->next[level], node);
        put(arena, &node->state, LINKED);
    }
    unlock_path(arena, &path, height);
    return node != NULL;
}

/* Removes @p victim, unless another core does. @p path may be out of date. */
static bool take_out(struct arena *arena, struct node *head, struct node *victim, uint64_t key,
                     struct path *path, bool has_path)
{
    lock(arena, &victim->guard);
    const bool ours = get(arena, &victim->state) == LINKED;
    if (ours) {
        const uint64_t height = get(arena, &victim->height);
        put(arena, &victim->state, MARKED);
        for (; !has_path || !lock_path(arena, path, height, victim); has_path = true)
            find(arena, head, key, path);
        for (uint64_t level = height; level--;)
            put(arena, &path->before[level]->next[level], get(arena, &victim->next[level]));
        unlock_path(arena, path, height);
    }
    unlock(arena, &victim->guard);
    return ours;
}

static uint64_t remove_key(struct arena *arena, void *head, uint64_t key)
{
    struct path path;
    struct node *victim = find(arena, head, key, &path);
    return victim && take_out(arena, head, victim, key, &path, true) ? key : 0;
}

static uint64_t remove_first(struct arena *arena, void *head, uint64_t key)
{
    struct path path;
    for (struct node *node = head; (node = follow(arena, &node->next[0]));)
        if (get(arena, &node->state) == LINKED &&
            take_out(arena, head, node, key = get(arena, &node->key), &path, false))
            return key;
    return 0;
}

static bool lookup(struct arena *arena, void *head, uint64_t key)
{
    struct path path;
    const struct node *node = find(arena, head, key, &path);
    return node && get(arena, &node->state) == LINKED;
}

/* Every level must hold exactly the nodes that are tall enough. */
static int each(void *head, value_visitor *visit, void *arg)
{
    const struct node *last[HEIGHT];
    int result = 0;
    for (int level = 0; level < HEIGHT; level++)
        last[level] = head;
    for (const struct node *node; !result && (node = to_node(last[0]->next[0]));) {
        result = node->state != LINKED || !node->height || visit(node->key, arg);
        for (uint64_t level = 0; level < node->height; level++) {
            result |= to_node(last[level]->next[level]) != node;
            last[level] = node;
        }
    }
    return result;
}

const struct locked_type locked_skiplist = {
    .name = "skip-list",
    .size = 5000,
    .ops = 50,
    .remove_percent = 100,
    .sorted = true,
    .create = create,
    .insert = insert,
    .remove = remove_key,
    .lookup = lookup,
    .each = each,
    .load_order = LOAD_DESCENDING,
};
const struct locked_type locked_priority_queue = {
    .name = "priority-queue",
    .size = 20000,
    .ops = 100,
    .remove_percent = 100,
    .takes_first = true,
    .sorted = true,
    .create = create,
    .insert = insert,
    .remove = remove_first,
    .each = each,
    .load_order = LOAD_DESCENDING,
};
