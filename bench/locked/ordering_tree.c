/*
 * The unbalanced tree of Drachsler et al., "Practical Concurrent Binary Search Trees via Logical
 * Ordering". Nodes are also on a sorted list, which decides membership, so lookups take no lock.
 *
 * A node's lock guards the gap after it on the list. Its latch guards its place in the tree; the
 * algorithm needs to try that without waiting, so it is a swap at the Master SE.
 */
#include "bench/locked/structure.h"

enum { LEFT, RIGHT, MOST_LATCHES = 5, BACK_OFF_INSTRUCTIONS = 4096 };

struct node {
    struct guard guard;
    syncron_var *latch;
    uint64_t key, marked;
    uint64_t before, after;
    uint64_t parent, children[2];
};

struct latches {
    const struct arena *arena;
    unsigned count;
    const struct node *held[MOST_LATCHES];
};

static bool try_latch(struct latches *latches, const struct node *node)
{
    uint64_t taken = 0;
    if (node && latches->arena->running && !syncron_swap(node->latch, 1, &taken) && !taken)
        latches->held[latches->count++] = node;
    return !taken;
}

static void unlatch_all(struct latches *latches)
{
    while (latches->count)
        syncron_swap(latches->held[--latches->count]->latch, 0, NULL);
}

static void back_off(struct latches *latches, uint64_t *random)
{
    unlatch_all(latches);
    if (latches->arena->running)
        pim_compute(pim_random_below(random, BACK_OFF_INSTRUCTIONS));
}

static struct node *node_new(struct arena *arena, uint64_t key)
{
    const uint32_t unit = unit_at_random(arena, key);
    struct node *node = arena_node(arena, unit, sizeof *node, true);
    if (node && !(node->latch = syncron_create(arena->machine, unit))) {
        atomic_store(&arena->exhausted, true);
        return NULL;
    }
    if (node)
        put(arena, &node->key, key);
    return node;
}

/* The root is above all keys. Its parent is below them, and starts the list. */
static void *create(struct arena *arena)
{
    struct node *first = node_new(arena, BELOW_ALL_KEYS), *root = node_new(arena, ABOVE_ALL_KEYS);
    if (!first || !root)
        return NULL;
    first->after = first->children[RIGHT] = (uintptr_t)root;
    root->before = root->parent = (uintptr_t)first;
    return root;
}

/* The last node on the list whose key is below @p key; it may be out of date. */
static struct node *search(const struct arena *arena, struct node *node, uint64_t key)
{
    uint64_t seen = get(arena, &node->key);
    for (struct node *child; seen != key && (child = follow(arena, &node->children[key > seen]));) {
        node = child;
        seen = get(arena, &node->key);
    }
    while (seen >= key) {
        node = follow(arena, &node->before);
        seen = get(arena, &node->key);
    }
    return node;
}

static bool lookup(struct arena *arena, void *root, uint64_t key)
{
    const struct node *node = search(arena, root, key);
    uint64_t seen;
    do
        node = follow(arena, &node->after);
    while ((seen = get(arena, &node->key)) < key);
    return seen == key && !get(arena, &node->marked);
}

struct gap {
    struct node *before, *after;
    bool has_key; /* It is the key of after. */
};

static struct gap lock_gap(const struct arena *arena, struct node *root, uint64_t key)
{
    for (;;) {
        struct node *before = search(arena, root, key);
        lock(arena, &before->guard);
        struct node *after = follow(arena, &before->after);
        const uint64_t seen = get(arena, &after->key);
        if (seen >= key && !get(arena, &before->marked))
            return (struct gap){before, after, seen == key};
        unlock(arena, &before->guard);
    }
}

static bool insert(struct arena *arena, void *root, uint64_t key)
{
    const struct gap gap = lock_gap(arena, root, key);
    struct node *node = gap.has_key ? NULL : node_new(arena, key);
    struct latches latches = {arena};
    uint64_t random = key;
    /* One of the two has no child on the side of the gap. */
    for (unsigned side = RIGHT; node; side = !side) {
        struct node *parent = side == RIGHT ? gap.before : gap.after;
        if (!try_latch(&latches, parent)) {
            back_off(&latches, &random);
        } else if (!follow(arena, &parent->children[side])) {
            point(arena, &node->before, gap.before);
            point(arena, &node->after, gap.after);
            point(arena, &node->parent, parent);
            point(arena, &gap.before->after, node);
            point(arena, &gap.after->before, node);
            point(arena, &parent->children[side], node);
            break;
        }
        unlatch_all(&latches);
    }
    unlatch_all(&latches);
    unlock(arena, &gap.before->guard);
    return node != NULL;
}

static bool latch_parent(struct latches *latches, const struct node *node)
{
    const struct node *parent = follow(latches->arena, &node->parent);
    return try_latch(latches, parent) && follow(latches->arena, &node->parent) == parent;
}

/*
 * Latches all that the removal of @p node changes. *heir is what takes its place if it has two
 * children.
 */
static bool latch_for_removal(struct latches *latches, const struct node *node, struct node **heir)
{
    const struct arena *arena = latches->arena;
    if (!try_latch(latches, node) || !latch_parent(latches, node))
        return false;
    const struct node *left = follow(arena, &node->children[LEFT]),
                      *right = follow(arena, &node->children[RIGHT]);
    *heir = left && right ? follow(arena, &node->after) : NULL;
    if (!*heir)
        return try_latch(latches, left ? left : right);
    return (*heir == right || latch_parent(latches, *heir)) && try_latch(latches, *heir) &&
           try_latch(latches, follow(arena, &(*heir)->children[RIGHT]));
}

static void replace(const struct arena *arena, const struct node *old, struct node *replacement)
{
    struct node *parent = follow(arena, &old->parent);
    point(arena, &parent->children[follow(arena, &parent->children[LEFT]) != old], replacement);
    if (replacement)
        point(arena, &replacement->parent, parent);
}

static void remove_from_tree(const struct arena *arena, const struct node *node, struct node *heir)
{
    if (!heir) {
        struct node *left = follow(arena, &node->children[LEFT]);
        replace(arena, node, left ? left : follow(arena, &node->children[RIGHT]));
        return;
    }
    replace(arena, heir, follow(arena, &heir->children[RIGHT]));
    for (unsigned side = LEFT; side <= RIGHT; side++) {
        struct node *child = follow(arena, &node->children[side]);
        point(arena, &heir->children[side], child);
        if (child)
            point(arena, &child->parent, heir);
    }
    replace(arena, node, heir);
}

static uint64_t remove_key(struct arena *arena, void *root, uint64_t key)
{
    const struct gap gap = lock_gap(arena, root, key);
    struct node *node = gap.after, *heir;
    if (gap.has_key) {
        struct latches latches = {arena};
        uint64_t random = key;
        lock(arena, &node->guard);
        while (!latch_for_removal(&latches, node, &heir))
            back_off(&latches, &random);
        struct node *after = follow(arena, &node->after);
        put(arena, &node->marked, true);
        point(arena, &after->before, gap.before);
        point(arena, &gap.before->after, after);
        remove_from_tree(arena, node, heir);
        unlatch_all(&latches);
        unlock(arena, &node->guard);
    }
    unlock(arena, &gap.before->guard);
    return gap.has_key ? key : 0;
}

/* Walks the list, and checks that the tree leads to each of its nodes. */
static int each(void *root, value_visitor *visit, void *arg)
{
    int result = 0;
    const struct node *node = to_node(((struct node *)root)->parent);
    while (!result && (node = to_node(node->after)) != root) {
        const struct node *at = root;
        while (at && at != node && !at->marked)
            at = to_node(at->children[node->key > at->key]);
        result = at != node || visit(node->key, arg);
    }
    return result;
}

const struct locked_type locked_ordering_tree = {
    .name = "bst-drachsler",
    .size = 10000,
    .ops = 100,
    .remove_percent = 100,
    .sorted = true,
    .create = create,
    .insert = insert,
    .remove = remove_key,
    .lookup = lookup,
    .each = each,
    .load_order = LOAD_SHUFFLED,
};
