/* A sequential list under flat combining, with or without one traversal for the whole batch. */
#include <stdlib.h>

#include "bench/rivals/combining.h"
#include "bench/sets/impl.h"

struct node {
    uint64_t key;
    struct node *next;
};

struct fc_list {
    struct combiner combiner;
    bool one_traversal;
    struct node *head;
};

/* Changes the list at @p link, which leads to the first node that is not below @p key. */
static int execute(struct node **link, enum set_request op, uint64_t key, uint64_t *accesses)
{
    struct node *node = *link;
    const bool found = node && node->key == key;
    if (op == REQUEST_REMOVE && found) {
        *link = node->next;
        free(node);
    } else if (op == REQUEST_ADD && !found) {
        struct node *fresh = malloc(sizeof *fresh);
        if (!fresh)
            return PIM_ENOMEM;
        *fresh = (struct node){key, node};
        *link = fresh;
        ++*accesses;
    }
    return op == REQUEST_ADD ? !found : found;
}

static int by_key(const void *left, const void *right)
{
    const struct request *a = *(struct request *const *)left;
    const struct request *b = *(struct request *const *)right;
    return a->value != b->value ? (a->value > b->value) - (a->value < b->value) : (a > b) - (a < b);
}

static void serve(struct combiner *combiner, struct request **batch, uint32_t count)
{
    struct fc_list *list = (struct fc_list *)combiner;
    if (list->one_traversal)
        qsort(batch, count, sizeof(struct request *), by_key);
    struct node **link = &list->head;
    for (uint32_t i = 0; i < count; i++) {
        const bool afresh = i == 0 || !list->one_traversal;
        uint64_t accesses = afresh && list->head;
        for (link = afresh ? &list->head : link; *link && (*link)->key < batch[i]->value;
             link = &(*link)->next)
            accesses += (*link)->next != NULL;
        const int result =
            execute(link, (enum set_request)batch[i]->op, batch[i]->value, &accesses);
        charge_memory(&combiner->cost, accesses);
        combiner_answer(combiner, batch[i], result);
    }
}

static int apply(void *set, uint32_t thread, enum set_request request, uint64_t key)
{
    return combiner_submit(set, thread, request, &key);
}

static int each(void *set, value_visitor *visit, void *arg)
{
    int result = 0;
    for (const struct node *node = ((struct fc_list *)set)->head; node && !result;
         node = node->next)
        result = visit(node->key, arg);
    return result;
}

static void destroy(void *set)
{
    struct fc_list *list = set;
    uint64_t accesses = 0;
    while (list->head)
        execute(&list->head, REQUEST_REMOVE, list->head->key, &accesses);
    combiner_free(&list->combiner);
    free(list);
}

static void *create(pim_machine *machine, const struct set_plan *plan)
{
    struct fc_list *list = lines_alloc(1, sizeof *list);
    if (!list)
        return NULL;
    /* One pass, so that the combiner's own next request joins the next batch. */
    bool made = combiner_init(&list->combiner, machine, plan->threads, 1, serve);
    list->one_traversal = setting_on(machine, "list.combining");
    uint64_t accesses = 0;
    for (size_t i = plan->size; made && i--;)
        made = execute(&list->head, REQUEST_ADD, plan->keys[i], &accesses) >= 0;
    if (made)
        return list;
    destroy(list);
    return NULL;
}

static double predict(void *set, const pim_machine *machine, const struct set_plan *plan,
                      uint64_t ops)
{
    const struct fc_list *list = set;
    (void)machine;
    (void)ops;
    return list_formula(plan->size, list->one_traversal ? plan->threads : 1,
                        list->combiner.cost.cpu_ns);
}

const struct set_impl fc_list_impl = {
    .name = "fc-list",
    .settings = "",
    .default_size = LIST_SIZE,
    .create = create,
    .apply = apply,
    .each = each,
    .destroy = destroy,
    .predict = predict,
};
const struct set_impl fc_naive_list_impl = {
    .name = "fc-list-naive",
    .settings = "list.combining=off",
    .default_size = LIST_SIZE,
    .create = create,
    .apply = apply,
    .each = each,
    .destroy = destroy,
    .predict = predict,
};
