/*
 * A sorted list with hand-over-hand locking, and a hash table with one lock for each bucket's list.
 */
#include "bench/locked/structure.h"

struct node {
    struct guard guard;
    uint64_t key, next;
};

enum change { KEEP, INSERT, REMOVE };

/*
 * With @p coupled each node has a lock; otherwise the head's covers them.
 * @return Whether the key was there.
 */
static bool visit_chain(struct arena *arena, struct node *head, bool coupled, uint32_t unit,
                        uint64_t key, enum change change)
{
    struct node *before = head;
    struct node *node;
    uint64_t found = 0;
    lock(arena, &head->guard);
    while ((node = follow(arena, &before->next))) {
        if (coupled)
            lock(arena, &node->guard);
        if ((found = get(arena, &node->key)) >= key)
            break;
        if (coupled)
            unlock(arena, &before->guard);
        before = node;
    }

    struct node *fresh =
        change == INSERT && found != key ? arena_node(arena, unit, sizeof *fresh, coupled) : NULL;
    if (fresh) {
        put(arena, &fresh->key, key);
        point(arena, &fresh->next, node);
        point(arena, &before->next, fresh);
    } else if (change == REMOVE && node && found == key) {
        put(arena, &before->next, get(arena, &node->next));
    }
    if (coupled && node)
        unlock(arena, &node->guard);
    unlock(arena, coupled ? &before->guard : &head->guard);
    return found == key;
}

static int each_in_chain(void *head, value_visitor *visit, void *arg)
{
    int result = 0;
    for (const struct node *node = head; !result && (node = to_node(node->next));)
        result = visit(node->key, arg);
    return result;
}

static void *list_create(struct arena *arena)
{
    return arena_node(arena, 0, sizeof(struct node), true);
}

static bool list_insert(struct arena *arena, void *list, uint64_t key)
{
    return !visit_chain(arena, list, true, unit_by_range(arena, key), key, INSERT);
}

static uint64_t list_remove(struct arena *arena, void *list, uint64_t key)
{
    return visit_chain(arena, list, true, 0, key, REMOVE) ? key : 0;
}

static bool list_lookup(struct arena *arena, void *list, uint64_t key)
{
    return visit_chain(arena, list, true, 0, key, KEEP);
}

const struct locked_type locked_list = {
    .name = "linked-list",
    .size = 20000,
    .ops = 2,
    .sorted = true,
    .create = list_create,
    .insert = list_insert,
    .remove = list_remove,
    .lookup = list_lookup,
    .each = each_in_chain,
    .load_order = LOAD_DESCENDING,
};

/* Fixed once made. A bucket's address would be worked out, and so costs no access. */
struct hash_table {
    uint64_t count;
    struct node *buckets[];
};

static void *table_create(struct arena *arena)
{
    const uint64_t count = (arena->key_range + 1) / 2; /* One key in each, to begin with. */
    struct hash_table *table =
        arena_node(arena, 0, sizeof *table + count * sizeof(struct node *), false);
    for (uint64_t i = 0; table && i < count; i++, table->count++)
        if (!(table->buckets[i] = arena_node(arena, (uint32_t)(i * arena->units / count),
                                             sizeof(struct node), true)))
            return NULL;
    return table;
}

static bool visit_bucket(struct arena *arena, const struct hash_table *table, uint64_t key,
                         enum change change)
{
    const uint64_t bucket = pim_random_mix(key) % table->count;
    return visit_chain(arena, table->buckets[bucket], false,
                       (uint32_t)(bucket * arena->units / table->count), key, change);
}

static bool table_insert(struct arena *arena, void *table, uint64_t key)
{
    return !visit_bucket(arena, table, key, INSERT);
}

static uint64_t table_remove(struct arena *arena, void *table, uint64_t key)
{
    return visit_bucket(arena, table, key, REMOVE) ? key : 0;
}

static bool table_lookup(struct arena *arena, void *table, uint64_t key)
{
    return visit_bucket(arena, table, key, KEEP);
}

static int table_each(void *structure, value_visitor *visit, void *arg)
{
    const struct hash_table *table = structure;
    int result = 0;
    for (uint64_t i = 0; i < table->count && !result; i++)
        result = each_in_chain(table->buckets[i], visit, arg);
    return result;
}

const struct locked_type locked_hash_table = {
    .name = "hash-table",
    .size = 1000,
    .ops = 1000,
    .create = table_create,
    .insert = table_insert,
    .remove = table_remove,
    .lookup = table_lookup,
    .each = table_each,
    .load_order = LOAD_SHUFFLED,
};
