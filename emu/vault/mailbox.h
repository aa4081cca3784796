/*
 * The messages that wait in a vault. Each is on two lists, oldest first: the vault's and its
 * service's. So a handler finds its next message at once, however many wait for other services.
 */
#ifndef PIMRT_EMU_VAULT_MAILBOX_H
#define PIMRT_EMU_VAULT_MAILBOX_H

#include "emu/engine/message.h"
#include "emu/engine/pool.h"

struct mail {
    struct mail *next, **link; /* In the vault's list; link is what points here. */
    struct mail *next_for_service;
    struct message message;
};

/* One service's messages. Zeroed, it has none. */
struct mail_list {
    struct mail *first, *last;
};

struct mailbox {
    struct mail *first;
    struct mail **end; /* The link that the next message goes in. */
    struct pool pool;
    uint32_t length;
};

static inline void mailbox_init(struct mailbox *mailbox)
{
    *mailbox = (struct mailbox){.end = &mailbox->first, .pool.object_bytes = sizeof(struct mail)};
}

static inline void mailbox_destroy(struct mailbox *mailbox)
{
    pool_clear(&mailbox->pool);
}

/* @return false when the host is out of memory. */
static inline bool mailbox_append(struct mailbox *mailbox, struct mail_list *list,
                                  const struct message *message)
{
    struct mail *mail = pool_take(&mailbox->pool);
    if (UNLIKELY(!mail))
        return false;
    mail->next = mail->next_for_service = NULL;
    mail->link = mailbox->end;
    mail->message = *message;
    *mailbox->end = mail;
    mailbox->end = &mail->next;
    *(list->first ? &list->last->next_for_service : &list->first) = mail;
    list->last = mail;
    mailbox->length++;
    return true;
}

/* Removes the first message of @p list. */
static inline void mailbox_remove(struct mailbox *mailbox, struct mail_list *list)
{
    struct mail *mail = list->first;
    list->first = mail->next_for_service;
    *mail->link = mail->next;
    *(mail->next ? &mail->next->link : &mailbox->end) = mail->link;
    mailbox->length--;
    pool_give(&mailbox->pool, mail);
}

#endif
