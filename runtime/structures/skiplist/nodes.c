#include "runtime/structures/skiplist/nodes.h"

#include <pimrt/random.h>

enum { MIDDLE_SAMPLE = 32 };

struct node *node_new(pim_vault *vault, uint64_t *random)
{
    const uint32_t height =
        1 + (uint32_t)__builtin_ctzll(pim_random(random) | UINT64_C(1) << (MAX_HEIGHT - 1));
    struct node *node = pim_vault_alloc(vault, NODE_BYTES(height));
    if (node)
        node->height = height;
    return node;
}

void node_free(pim_vault *vault, struct node *node)
{
    pim_vault_free(vault, node, NODE_BYTES(node->height));
}

void search_run(pim_vault *vault, struct search *search, struct node *sentinel, uint64_t key)
{
    uint64_t reads = 0;
    for (search_start(search, sentinel, key); search_step(search);)
        reads++;
    pim_vault_charge(vault, reads);
}

/* How many different nodes come before one of @p height; changing each costs one write. */
static uint64_t predecessors(const struct search *search, uint32_t height)
{
    uint64_t count = 1;
    for (uint32_t level = 1; level < height; level++)
        count += search->before[level] != search->before[level - 1];
    return count;
}

void nodes_append(pim_vault *vault, struct search *search, struct node *node)
{
    pim_vault_charge(vault, 1 + predecessors(search, node->height));
    for (uint32_t level = 0; level < node->height; level++) {
        node_link(search, node, level);
        search->before[level] = node;
    }
}

void nodes_insert_sentinel(pim_vault *vault, struct node *head, struct node *sentinel)
{
    struct search search;
    search_run(vault, &search, head, sentinel->key);
    nodes_append(vault, &search, sentinel);
}

void nodes_remove_sentinel(pim_vault *vault, struct node *head, const struct node *sentinel)
{
    struct search search;
    search_run(vault, &search, head, sentinel->key);
    pim_vault_charge(vault, predecessors(&search, MAX_HEIGHT));
    for (uint32_t level = 0; level < MAX_HEIGHT; level++)
        node_unlink(&search, sentinel, level);
}

uint64_t nodes_take_first(pim_vault *vault, struct node *sentinel)
{
    struct node *node = sentinel->next[0];
    const uint64_t key = node->key;
    for (uint32_t level = 0; level < node->height; level++)
        sentinel->next[level] = node->next[level];
    pim_vault_charge(vault, 1); /* Reading the node; sentinels stay in the core's cache. */
    node_free(vault, node);
    return key;
}

uint64_t nodes_count(pim_vault *vault, const struct node *sentinel, uint32_t level)
{
    uint64_t count = 0;
    for (const struct node *node = sentinel; (node = node_next(node, level));)
        count++;
    pim_vault_charge(vault, count);
    return count;
}

/* The nodes of one level are a random sample, so a sparse level's middle is close enough. */
bool nodes_middle(pim_vault *vault, const struct node *sentinel, uint64_t *key)
{
    uint32_t level = MAX_HEIGHT;
    uint64_t count;
    do
        count = nodes_count(vault, sentinel, --level);
    while (level && count < MIDDLE_SAMPLE);
    if (count < 2)
        return false;
    const struct node *node = sentinel;
    for (uint64_t i = 0; i <= count / 2; i++)
        node = node->next[level];
    pim_vault_charge(vault, count / 2 + 1);
    *key = node->key;
    return true;
}
