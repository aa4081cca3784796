/* Host memory that belongs to a machine. */
#include "runtime/owned.h"

#include <stdlib.h>

#include "runtime/machine.h"

/* Something that pim_close() frees. Its bytes follow. */
struct possession {
    _Alignas(NO_SHARING) struct possession *next;
    void (*destroy)(void *bytes);
};

void *machine_own(pim_machine *machine, size_t bytes, void (*destroy)(void *bytes))
{
    const size_t total =
        sizeof(struct possession) + (bytes + NO_SHARING - 1) / NO_SHARING * NO_SHARING;
    struct possession *possession = aligned_alloc(NO_SHARING, total);
    if (!possession)
        return FAIL(NULL, "the host has no memory for %zu more bytes", bytes);
    memset(possession, 0, total);
    possession->destroy = destroy;
    pthread_mutex_lock(&machine->lock);
    possession->next = machine->possessions;
    machine->possessions = possession;
    pthread_mutex_unlock(&machine->lock);
    return possession + 1;
}

void machine_free_owned(pim_machine *machine)
{
    while (machine->possessions) {
        struct possession *possession = machine->possessions;
        machine->possessions = possession->next;
        if (possession->destroy)
            possession->destroy(possession + 1);
        free(possession);
    }
}
