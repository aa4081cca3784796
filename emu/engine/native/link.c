#include "emu/engine/native/link.h"

#include <stdlib.h>

enum { MAILBOX_LINES = 24 };

struct link *link_new(struct worker *maker, struct worker *other, uint32_t ring_slots)
{
    /* A miss on the mailbox makes the CPU fetch the lines after it, so those must be nobody's. */
    const size_t mailbox_at = sizeof(struct link) + 2 * ring_bytes(ring_slots);
    const size_t bytes = mailbox_at + MAILBOX_LINES * CACHE_LINE;
    struct link *link = aligned_alloc(NO_SHARING, bytes);
    if (!link)
        return NULL;
    memset(link, 0, bytes);
    struct ring_spsc *rings[] = {
        ring_init(link + 1, ring_slots),
        ring_init((char *)(link + 1) + ring_bytes(ring_slots), ring_slots)};
    for (size_t side = 0; side < 2; side++) {
        struct link_end *end = &link->ends[side];
        end->mailbox = (struct slot *)(void *)((char *)link + mailbox_at);
        end->out = rings[side];
        end->in = rings[!side];
        /* The zeroed mailbox reads as one that ends[1] filled and the maker has emptied. */
        end->mark = side ? 0 : SLOT_MARK;
        end->has_mailbox = !side;
        end->peer = side ? maker : other;
        end->other = &link->ends[!side];
        inbox_init(&end->backlog);
    }
    return link;
}

void link_free(struct link *link)
{
    inbox_clear(&link->ends[0].backlog);
    inbox_clear(&link->ends[1].backlog);
    free(link);
}
