/*
 * Making and freeing the handles of services, sets and queues.
 *
 * A handle's memory stays a handle of the same kind until pim_close(), and is used again only after
 * many more have been freed. Until then, any call on it is told that it is freed.
 */
#ifndef PIMRT_RUNTIME_HANDLES_H
#define PIMRT_RUNTIME_HANDLES_H

#include "emu/vault/handle.h"

enum handle_kind { KIND_SERVICE, KIND_SET, KIND_QUEUE, KIND_PART, HANDLE_KINDS };

/* A machine's handles of one kind, under its lock. */
struct handle_pool {
    char *unused, *unused_end; /* What is left of the newest slab. */
    size_t capacity;           /* Of all its slabs, in handles. */
    struct handle *first_retired, *last_retired;
    size_t retired;
};

/*
 * A handle at the start of @p bytes, which must be the same each time for a machine and a kind. The
 * rest is zeroed, or as its last user left it. Fill that in, and then call handle_open().
 * @return NULL with the last error set.
 */
void *handle_new(pim_machine *machine, enum handle_kind kind, size_t bytes);

static inline void handle_open(struct handle *handle)
{
    /* Publishes what the handle stands for; pairs with the load in handle_is_live(). */
    atomic_store_explicit(&handle->state, HANDLE_LIVE, memory_order_release);
}

/* Gives back a handle that is closed, or was never opened. */
void handle_retire(struct handle *handle, enum handle_kind kind);

/* Says that @p call was given a freed handle. @return PIM_EMISUSE. */
COLD int handle_refuse(enum handle_kind kind, const char *call);

/* Keeps a free away until handle_end_visit(). @return 0, or PIM_EMISUSE if it is freed. */
int handle_begin_visit(struct handle *handle, enum handle_kind kind, const char *call);
void handle_end_visit(struct handle *handle);

enum handle_use {
    HANDLE_UNUSED,
    HANDLE_IN_USE,    /* The last error says by whom. */
    HANDLE_ASK_AGAIN, /* Another thread is about to finish with it. */
};

/* Looks for users, under the machine's lock. New ones wait meanwhile, so it must not. */
typedef enum handle_use handle_search(const struct handle *handle, const char *call);

/*
 * The first half of a free. @p pointer may be anything; if it is a live handle of @p kind, and has
 * no user, then from now on it refuses all.
 * @return 0, or an error with nothing changed.
 */
int handle_close(void *pointer, enum handle_kind kind, handle_search *search, const char *call);

#endif
