/*
 * An external binary search tree with hand-over-hand locking. Keys are in the leaves; inner nodes
 * route.
 */
#include "bench/locked/structure.h"

struct node {
    struct guard guard;
    uint64_t key;
    uint64_t children[2]; /* Keys below its own are on the left. Both are 0 in a leaf. */
};

/* The end of a descent, all locked. Only a removal keeps the grandparent. */
struct spot {
    struct node *grandparent, *parent, *leaf;
    uint64_t *parent_link, *leaf_link;
    uint64_t leaf_key;
};

static struct node *node_new(struct arena *arena, uint64_t key, const struct node *left,
                             const struct node *right)
{
    struct node *node =
        arena_node(arena, unit_at_random(arena, 2 * key + !left), sizeof *node, true);
    if (node) {
        put(arena, &node->key, key);
        point(arena, &node->children[0], left);
        point(arena, &node->children[1], right);
    }
    return node;
}

/* The root's left is a leaf above all keys, so a leaf with a real key always has a grandparent. */
static void *create(struct arena *arena)
{
    const struct node *leaf = node_new(arena, ABOVE_ALL_KEYS, NULL, NULL);
    return leaf ? node_new(arena, ABOVE_ALL_KEYS, leaf, NULL) : NULL;
}

static struct spot descend(const struct arena *arena, struct node *root, uint64_t key,
                           bool keeps_grandparent)
{
    struct spot spot = {.leaf = root};
    lock(arena, &root->guard);
    for (;;) {
        spot.leaf_key = get(arena, &spot.leaf->key);
        uint64_t *link = &spot.leaf->children[key >= spot.leaf_key];
        struct node *child = follow(arena, link);
        if (!child)
            return spot;
        const struct node *oldest = keeps_grandparent ? spot.grandparent : spot.parent;
        if (oldest)
            unlock(arena, &oldest->guard);
        lock(arena, &child->guard);
        spot = (struct spot){keeps_grandparent ? spot.parent : NULL, spot.leaf, child,
                             spot.leaf_link, link};
    }
}

static void release(const struct arena *arena, const struct spot *spot)
{
    const struct node *held[] = {spot->leaf, spot->parent, spot->grandparent};
    for (size_t i = 0; i < 3 && held[i]; i++)
        unlock(arena, &held[i]->guard);
}

static bool insert(struct arena *arena, void *root, uint64_t key)
{
    const struct spot spot = descend(arena, root, key, false);
    const struct node *leaf = spot.leaf_key != key ? node_new(arena, key, NULL, NULL) : NULL;
    const struct node *inner = !leaf ? NULL
                               : key < spot.leaf_key
                                   ? node_new(arena, spot.leaf_key, leaf, spot.leaf)
                                   : node_new(arena, key, spot.leaf, leaf);
    if (inner && spot.leaf_link)
        point(arena, spot.leaf_link, inner);
    release(arena, &spot);
    return inner != NULL;
}

static uint64_t remove_key(struct arena *arena, void *root, uint64_t key)
{
    const struct spot spot = descend(arena, root, key, true);
    if (spot.leaf_key == key && spot.parent_link)
        put(arena, spot.parent_link,
            get(arena, &spot.parent->children[spot.leaf_link == spot.parent->children]));
    release(arena, &spot);
    return spot.leaf_key == key ? key : 0;
}

static bool lookup(struct arena *arena, void *root, uint64_t key)
{
    const struct spot spot = descend(arena, root, key, false);
    release(arena, &spot);
    return spot.leaf_key == key;
}

/*
 * Searches for each key above the last, so that a misplaced leaf is missed and shows in the count.
 */
static int each(void *root, value_visitor *visit, void *arg)
{
    int result = 0;
    for (uint64_t key = 1; !result && key != ABOVE_ALL_KEYS;) {
        const struct node *node = root;
        uint64_t next_subtree = ABOVE_ALL_KEYS;
        for (; node->children[0]; node = to_node(node->children[key >= node->key]))
            next_subtree = key < node->key ? node->key : next_subtree;
        if (node->key >= key && node->key < next_subtree)
            result = visit(node->key, arg);
        key = next_subtree;
    }
    return result;
}

const struct locked_type locked_fine_tree = {
    .name = "bst-fg",
    .size = 20000,
    .ops = 100,
    .sorted = true,
    .create = create,
    .insert = insert,
    .remove = remove_key,
    .lookup = lookup,
    .each = each,
    .load_order = LOAD_SHUFFLED,
};
