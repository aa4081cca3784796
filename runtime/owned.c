/* Host memory that belongs to a machine. */
#include "runtime/owned.h"

#include <stdlib.h>

#include "runtime/machine.h"

/* Something that pim_close() frees. Its bytes follow. */
struct owned {
    _Alignas(NO_SHARING) struct owned *next;
    struct owned **link; /* What points here. */
    void (*destroy)(void *bytes);
};

void *machine_own(pim_machine *machine, size_t bytes, void (*destroy)(void *bytes))
{
    const size_t total = sizeof(struct owned) + (bytes + NO_SHARING - 1) / NO_SHARING * NO_SHARING;
    struct owned *owned = aligned_alloc(NO_SHARING, total);
    if (!owned)
        return FAIL(NULL, "the host has no memory for %zu more bytes", bytes);
    memset(owned, 0, total);
    owned->destroy = destroy;
    pthread_mutex_lock(&machine->lock);
    owned->next = machine->owned;
    owned->link = &machine->owned;
    if (owned->next)
        owned->next->link = &owned->next;
    machine->owned = owned;
    pthread_mutex_unlock(&machine->lock);
    return owned + 1;
}

void machine_disown(pim_machine *machine, void *bytes)
{
    if (!bytes)
        return;
    struct owned *owned = (struct owned *)bytes - 1;
    pthread_mutex_lock(&machine->lock);
    *owned->link = owned->next;
    if (owned->next)
        owned->next->link = owned->link;
    pthread_mutex_unlock(&machine->lock);
    if (owned->destroy)
        owned->destroy(bytes);
    free(owned);
}

void machine_free_owned(pim_machine *machine)
{
    for (struct owned *owned = machine->owned, *next; owned; owned = next) {
        next = owned->next;
        if (owned->destroy)
            owned->destroy(owned + 1);
        free(owned);
    }
}
