/* Host memory that belongs to a machine. */
#ifndef PIMRT_RUNTIME_OWNED_H
#define PIMRT_RUNTIME_OWNED_H

#include <pimrt/machine.h>
#include <stddef.h>

/*
 * Zeroed host memory that lasts until pim_close(), which first gives it to @p destroy if that is
 * not NULL. It takes the lock.
 * @return NULL with the last error set.
 */
void *machine_own(pim_machine *machine, size_t bytes, void (*destroy)(void *bytes));

/* Destroys and frees such memory early. It takes the lock, and ignores NULL. */
void machine_disown(pim_machine *machine, void *bytes);

/* For pim_close(). */
void machine_free_owned(pim_machine *machine);

#endif
