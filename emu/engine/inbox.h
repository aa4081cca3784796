/* Messages that wait their turn, oldest first. For one thread. */
#ifndef PIMRT_EMU_ENGINE_INBOX_H
#define PIMRT_EMU_ENGINE_INBOX_H

#include "emu/engine/message.h"
#include "emu/engine/pool.h"

struct letter {
    struct letter *next;
    struct message message;
};

struct inbox {
    struct letter *first;
    struct letter **end; /* The link that the next letter goes in. */
    struct pool letters;
    uint32_t length;
};

static inline void inbox_init(struct inbox *inbox)
{
    *inbox = (struct inbox){.end = &inbox->first, .letters.object_bytes = sizeof(struct letter)};
}

/* Drops every message and frees the memory. The inbox can be used again. */
static inline void inbox_clear(struct inbox *inbox)
{
    pool_clear(&inbox->letters);
    inbox_init(inbox);
}

/* @return false when the host is out of memory. */
static inline bool inbox_append(struct inbox *inbox, const struct message *message)
{
    struct letter *letter = pool_take(&inbox->letters);
    if (UNLIKELY(!letter))
        return false;
    letter->next = NULL;
    letter->message = *message;
    *inbox->end = letter;
    inbox->end = &letter->next;
    inbox->length++;
    return true;
}

/* Removes the letter at @p link, which is &inbox->first or another letter's &next. */
static inline void inbox_remove(struct inbox *inbox, struct letter **link)
{
    struct letter *letter = *link;
    *link = letter->next;
    if (!*link)
        inbox->end = link;
    inbox->length--;
    pool_give(&inbox->letters, letter);
}

#endif
