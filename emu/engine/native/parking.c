#include "emu/engine/native/parking.h"

#include "emu/engine/deadlock.h"
#include "emu/engine/host/thread.h"
#include "emu/engine/native/crew.h"
#include "emu/engine/native/seating.h"
#include "emu/engine/transport.h"

enum { DEADLOCK_RECHECK_NS = 250000000 };

static void await_unparking(struct worker *worker)
{
    struct engine *engine = worker->engine;
    while (worker->parked) {
        /* The last thread that might have attached and helped can exit without a word to us. */
        if (!worker->attached)
            pthread_cond_wait(&worker->wakeup, &engine->lock);
        else if (!condition_wait_for(&worker->wakeup, &engine->lock, DEADLOCK_RECHECK_NS) &&
                 !engine->crew->awake)
            deadlock_check(engine);
    }
}

void worker_sleep(struct worker *worker, uint64_t timeout_ns)
{
    struct engine *engine = worker->engine;
    transport_flush(worker);
    atomic_store_explicit(&worker->asleep, true, memory_order_relaxed);
    /*
     * Orders the store of asleep before the reads of the rings; pairs with the fence in
     * transport_flush(). Either we see the message, or its sender sees us asleep.
     */
    atomic_thread_fence(memory_order_seq_cst);
    if (transport_pending(worker)) {
        atomic_store_explicit(&worker->asleep, false, memory_order_relaxed);
        return;
    }

    const int cancellation = cancellation_suspend();
    pthread_mutex_lock(&engine->lock);
    const bool woken = !atomic_load_explicit(&worker->asleep, memory_order_relaxed) ||
                       atomic_load_explicit(&worker->notice, memory_order_relaxed);
    if (!woken && timeout_ns == SLEEP_UNTIL_WOKEN) {
        worker->parked = true;
        crew_one_fewer_awake(engine->crew);
        await_unparking(worker);
    } else if (!woken) {
        condition_wait_for(&worker->wakeup, &engine->lock, timeout_ns);
    }
    atomic_store_explicit(&worker->asleep, false, memory_order_relaxed);
    pthread_mutex_unlock(&engine->lock);
    cancellation_resume(cancellation);
    seat_keep_cpu(worker);
}

/* The waker does the counting, so the machine never looks at rest while a wake-up is on its way. */
static void rouse(struct worker *worker)
{
    atomic_store_explicit(&worker->asleep, false, memory_order_relaxed);
    if (worker->parked)
        worker->engine->crew->awake++;
    worker->parked = false;
}

void worker_wake(struct worker *worker)
{
    pthread_mutex_lock(&worker->engine->lock);
    rouse(worker);
    pthread_mutex_unlock(&worker->engine->lock);
    pthread_cond_signal(&worker->wakeup);
}

void worker_notify(struct worker *worker)
{
    atomic_store_explicit(&worker->notice, true, memory_order_relaxed);
    rouse(worker);
    pthread_cond_signal(&worker->wakeup);
}
