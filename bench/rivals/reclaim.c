#include "bench/rivals/reclaim.h"

#include <pimrt/sanitizer.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <urcu/urcu-qsbr.h>

enum { BATCH_BYTES = 32768, OPS_PER_ANNOUNCEMENT = 64, GRACE_PERIODS = 2, PAUSE_US = 5000 };

/* The cores of this pthread. */
static _Thread_local struct {
    uint32_t members;
    uint32_t generation;
    uint32_t inside[2]; /* Operations under way, by the parity of their generation. */
    uint32_t ops;
} worker;

static char grace_period; /* Its address names, for ThreadSanitizer, the order that RCU gives. */

/* The thread that waits for grace periods. That of call_rcu() would abort if it could not start. */
static struct {
    pthread_mutex_t lock;
    struct retirable *waiting;
    bool working, joinable;
    pthread_t thread;
} collector = {PTHREAD_MUTEX_INITIALIZER};

static pthread_key_t at_thread_exit;

/* The cores of a failed run never leave, and would hold up every grace period. */
static void abandon_members(void *arg)
{
    (void)arg;
    if (worker.members)
        urcu_qsbr_unregister_thread();
    memset(&worker, 0, sizeof worker);
}

static void make_key(void)
{
    pthread_key_create(&at_thread_exit, abandon_members);
}

static void register_worker(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_key);
    pthread_setspecific(at_thread_exit, &worker);
    urcu_qsbr_register_thread();
}

void reclaim_enter(struct reclaimer *reclaimer)
{
    if (!reclaimer->joined && worker.members++ == 0)
        register_worker();
    reclaimer->joined = true;
    reclaimer->generation = worker.generation;
    worker.inside[worker.generation % 2]++;
}

void reclaim_exit(struct reclaimer *reclaimer)
{
    worker.inside[reclaimer->generation % 2]--;
    if (++worker.ops < OPS_PER_ANNOUNCEMENT || worker.inside[(worker.generation + 1) % 2])
        return;
    worker.ops = 0;
    worker.generation++;
    pim_happens_before(&grace_period);
    urcu_qsbr_quiescent_state();
}

void reclaim_leave(struct reclaimer *reclaimer)
{
    if (reclaimer->joined && --worker.members == 0) {
        pim_happens_before(&grace_period);
        urcu_qsbr_unregister_thread();
    }
    reclaimer->joined = false;
}

static void free_all(struct retirable *object)
{
    while (object) {
        struct retirable *next = object->next;
        free(object);
        object = next;
    }
}

/* Frees what is waiting. @return false if nothing was, which ends the collector's thread. */
static bool collect_waiting(bool as_collector)
{
    pthread_mutex_lock(&collector.lock);
    struct retirable *objects = collector.waiting;
    collector.waiting = NULL;
    if (as_collector)
        collector.working = objects;
    pthread_mutex_unlock(&collector.lock);
    if (!objects)
        return false;
    for (int period = 0; period < GRACE_PERIODS; period++)
        urcu_qsbr_synchronize_rcu();
    pim_happens_after(&grace_period);
    free_all(objects);
    return true;
}

static void *keep_collecting(void *arg)
{
    while (collect_waiting(true))
        usleep(PAUSE_US);
    return arg;
}

/* While no thread is to be had, the objects wait. */
static void hand_over(struct retirable *first, struct retirable *last)
{
    pthread_mutex_lock(&collector.lock);
    last->next = collector.waiting;
    collector.waiting = first;
    if (!collector.working) {
        if (collector.joinable)
            pthread_join(collector.thread, NULL);
        collector.working = !pthread_create(&collector.thread, NULL, keep_collecting, NULL);
        collector.joinable = collector.working;
    }
    pthread_mutex_unlock(&collector.lock);
}

void reclaim_retire(struct reclaimer *reclaimer, struct retirable *object, size_t bytes)
{
    if (!reclaimer->retired)
        reclaimer->oldest = object;
    object->next = reclaimer->retired;
    reclaimer->retired = object;
    reclaimer->retired_bytes += bytes;
    if (reclaimer->retired_bytes < BATCH_BYTES)
        return;
    hand_over(object, reclaimer->oldest);
    reclaimer->retired = NULL;
    reclaimer->retired_bytes = 0;
}

void reclaim_collect(struct reclaimer *reclaimer)
{
    abandon_members(NULL);
    free_all(reclaimer->retired);
    collect_waiting(false);
    pthread_mutex_lock(&collector.lock);
    const bool joins = collector.joinable;
    const pthread_t thread = collector.thread;
    collector.joinable = false;
    pthread_mutex_unlock(&collector.lock);
    if (joins)
        pthread_join(thread, NULL);
}
