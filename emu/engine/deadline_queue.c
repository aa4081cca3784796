/* The pairing heap behind the wheel: Fredman et al., "The Pairing Heap". */
#include "emu/engine/deadline_queue.h"

static struct event *meld(struct event *a, struct event *b)
{
    if (!a || !b)
        return a ? a : b;
    struct event *root = event_precedes(a, b) ? a : b;
    struct event *other = root == a ? b : a;
    other->next = root->child;
    root->child = other;
    return root;
}

void deadline_heap_push(struct deadline_queue *queue, struct event *event)
{
    event->child = NULL;
    queue->heap = meld(queue->heap, event);
}

void deadline_heap_pop(struct deadline_queue *queue)
{
    /* Nothing on the wheel is earlier, so the wheel can turn this far. */
    const uint64_t word = queue->heap->due_ps >> WORD_SHIFT;
    if (word > queue->base_word)
        queue->base_word = word;

    struct event *pairs = NULL;
    for (struct event *a = queue->heap->child; a;) {
        struct event *b = a->next;
        struct event *rest = b ? b->next : NULL;
        struct event *pair = meld(a, b);
        pair->next = pairs;
        pairs = pair;
        a = rest;
    }
    queue->heap = NULL;
    while (pairs) {
        struct event *rest = pairs->next;
        queue->heap = meld(queue->heap, pairs);
        pairs = rest;
    }
}

void deadline_queue_sort_first(struct deadline_queue *queue, uint16_t (*rank)(const struct event *))
{
    struct event *last = NULL;
    uint64_t count = 0;
    for (struct event *event;
         (event = deadline_queue_peek(queue)) && (!last || event->due_ps == last->due_ps);
         last = event) {
        deadline_queue_take(queue, event);
        event->next = last;
        count++;
    }
    /* The heap does the sorting. */
    for (uint64_t place = count; last;) {
        struct event *event = last;
        last = event->next;
        event->order = queue->next_order + rank(event) * count + --place;
        deadline_heap_push(queue, event);
    }
    queue->next_order += (UINT16_MAX + 1) * count;
}
