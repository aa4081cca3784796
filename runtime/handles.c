#include "runtime/handles.h"

#include "runtime/client.h"
#include "runtime/process.h"

enum { FIRST_SLAB_HANDLES = 4, REUSE_DELAY = 1024 };

static const struct {
    const char *name;
    size_t reuse_delay; /* How many more must be freed before a handle is used again. */
} kinds[HANDLE_KINDS] = {
    [KIND_SERVICE] = {"service", REUSE_DELAY},
    [KIND_SET] = {"set", REUSE_DELAY},
    [KIND_QUEUE] = {"queue", REUSE_DELAY},
    [KIND_PART] = {"part of a structure", 0},
};

/* Handles of one machine and kind, which follow it. Each slab doubles their number. */
struct slab {
    _Alignas(NO_SHARING) struct slab *next;
    struct slab **link; /* What points here. */
    enum handle_kind kind;
    size_t handle_bytes, count;
};

/*
 * The slabs of all machines. A free looks here first, so it never follows a foreign pointer.
 * They are under the process's lock.
 */
static struct slab *slabs;

static void unlist_slab(void *bytes)
{
    const struct slab *slab = bytes;
    process_lock();
    *slab->link = slab->next;
    if (slab->next)
        slab->next->link = slab->link;
    process_unlock();
}

static struct slab *slab_new(pim_machine *machine, enum handle_kind kind, size_t handle_bytes,
                             size_t count)
{
    struct slab *slab = machine_own(machine, sizeof *slab + count * handle_bytes, unlist_slab);
    if (!slab)
        return NULL;
    for (size_t i = 0; i < count; i++)
        ((struct handle *)(void *)((char *)(slab + 1) + i * handle_bytes))->machine = machine;
    process_lock();
    *slab = (struct slab){slabs, &slabs, kind, handle_bytes, count};
    if (slabs)
        slabs->link = &slab->next;
    slabs = slab;
    process_unlock();
    return slab;
}

/* @return NULL if the pool needs another slab. */
static void *take(struct handle_pool *pool, enum handle_kind kind, size_t bytes)
{
    if (pool->retired > kinds[kind].reuse_delay) {
        struct handle *handle = pool->first_retired;
        pool->first_retired = handle->next_retired;
        pool->retired--;
        return handle;
    }
    if (pool->unused == pool->unused_end)
        return NULL;
    pool->unused += bytes;
    return pool->unused - bytes;
}

void *handle_new(pim_machine *machine, enum handle_kind kind, size_t bytes)
{
    struct handle_pool *pool = &machine->handles[kind];
    bytes = (bytes + NO_SHARING - 1) / NO_SHARING * NO_SHARING;
    pthread_mutex_lock(&machine->lock);
    void *handle = take(pool, kind, bytes);
    const size_t count = pool->capacity ? pool->capacity : FIRST_SLAB_HANDLES;
    pthread_mutex_unlock(&machine->lock);
    if (handle)
        return handle;

    struct slab *slab = slab_new(machine, kind, bytes, count);
    if (!slab)
        return NULL;
    pthread_mutex_lock(&machine->lock);
    const bool needed = pool->unused == pool->unused_end; /* Another thread may have added one. */
    if (needed) {
        pool->unused = (char *)(slab + 1);
        pool->unused_end = pool->unused + count * bytes;
        pool->capacity += count;
    }
    handle = take(pool, kind, bytes);
    pthread_mutex_unlock(&machine->lock);
    if (!needed)
        machine_disown(machine, slab);
    return handle;
}

void handle_retire(struct handle *handle, enum handle_kind kind)
{
    pim_machine *machine = handle->machine;
    struct handle_pool *pool = &machine->handles[kind];
    pthread_mutex_lock(&machine->lock);
    atomic_store_explicit(&handle->state, HANDLE_FREED, memory_order_relaxed);
    *(pool->retired++ ? &pool->last_retired->next_retired : &pool->first_retired) = handle;
    pool->last_retired = handle;
    pthread_mutex_unlock(&machine->lock);
}

int handle_refuse(enum handle_kind kind, const char *call)
{
    return FAIL(PIM_EMISUSE, "%s: the %s is already freed", call, kinds[kind].name);
}

int handle_begin_visit(struct handle *handle, enum handle_kind kind, const char *call)
{
    /* Announces the visitor; pairs with the load in find_use(). */
    atomic_fetch_add(&handle->visitors, 1);
    if (handle_is_live(handle))
        return 0;
    handle_end_visit(handle);
    return handle_refuse(kind, call);
}

void handle_end_visit(struct handle *handle)
{
    /* Orders the visit before a free; pairs with the load in find_use(). */
    atomic_fetch_sub(&handle->visitors, 1);
}

static uintptr_t offset_in(const struct slab *slab, const void *pointer)
{
    return (uintptr_t)pointer - (uintptr_t)(slab + 1);
}

static int require_handle(const void *pointer, enum handle_kind kind, const char *call)
{
    const char *name = kinds[kind].name;
    int result = 0;
    process_lock();
    const struct slab *slab = slabs;
    while (slab && offset_in(slab, pointer) >= slab->count * slab->handle_bytes)
        slab = slab->next;
    if (!slab)
        result = FAIL(PIM_EMISUSE, "%s: %p is not a %s of an open machine", call, pointer, name);
    else if (offset_in(slab, pointer) % slab->handle_bytes)
        result = FAIL(PIM_EMISUSE, "%s: %p is inside a %s, not at its start", call, pointer,
                      kinds[slab->kind].name);
    else if (slab->kind != kind)
        result = FAIL(PIM_EMISUSE, "%s: %p is a %s, not a %s", call, pointer,
                      kinds[slab->kind].name, name);
    process_unlock();
    return result;
}

static enum handle_use find_use(const struct handle *handle, enum handle_kind kind,
                                handle_search *search, const char *call)
{
    if (atomic_load(&handle->visitors))
        return FAIL(HANDLE_IN_USE, "%s: the %s is in use: it is being visited or loaded", call,
                    kinds[kind].name);
    /* The calls and messages of a failed machine never finish. */
    return engine_failure(handle->machine->engine) ? HANDLE_UNUSED : search(handle, call);
}

int handle_close(void *pointer, enum handle_kind kind, handle_search *search, const char *call)
{
    /* A free may have to wait for handlers. */
    if (running_worker && !running_core)
        return FAIL(PIM_EMISUSE, "%s: a vault handler cannot free a %s; leave that to a core", call,
                    kinds[kind].name);
    if (require_handle(pointer, kind, call))
        return PIM_EMISUSE;
    struct handle *handle = pointer;
    if (machine_check(handle->machine, call))
        return PIM_EMISUSE;
    for (;; sched_yield()) {
        pthread_mutex_lock(&handle->machine->lock);
        enum handle_state state = HANDLE_LIVE;
        /* Precedes the search; pairs with the load in handle_is_live(). */
        if (!atomic_compare_exchange_strong(&handle->state, &state, HANDLE_CLOSING)) {
            pthread_mutex_unlock(&handle->machine->lock);
            return handle_refuse(kind, call);
        }
        const enum handle_use use = find_use(handle, kind, search, call);
        atomic_store(&handle->state, use == HANDLE_UNUSED ? HANDLE_FREED : HANDLE_LIVE);
        pthread_mutex_unlock(&handle->machine->lock);
        if (use != HANDLE_ASK_AGAIN)
            return use == HANDLE_UNUSED ? 0 : machine_refuse_in_use();
    }
}
