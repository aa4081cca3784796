#include "bench/rivals/reclaim.h"

#include <pimrt/sanitizer.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <urcu/urcu-qsbr.h>

enum { BATCH_BYTES = 32768, OPS_PER_ANNOUNCEMENT = 64, GRACE_PERIODS = 2 };

/* The cores of this pthread. */
static _Thread_local struct {
    uint32_t members;
    uint32_t generation;
    uint32_t inside[2]; /* Operations under way, by the parity of their generation. */
    uint32_t ops;
} worker;

static char grace_period; /* Its address names, for ThreadSanitizer, the order that RCU gives. */

static _Atomic uint64_t batches_waiting;

struct batch {
    struct rcu_head rcu;
    struct retirable *objects;
    int periods_left;
};

void reclaim_enter(struct reclaimer *reclaimer)
{
    if (!reclaimer->joined && worker.members++ == 0)
        urcu_qsbr_register_thread();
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

static void after_grace_period(struct rcu_head *head)
{
    struct batch *batch = (struct batch *)head;
    pim_happens_after(&grace_period);
    if (--batch->periods_left) {
        urcu_qsbr_call_rcu(head, after_grace_period);
        return;
    }
    free_all(batch->objects);
    free(batch);
    atomic_fetch_sub(&batches_waiting, 1);
}

void reclaim_retire(struct reclaimer *reclaimer, struct retirable *object, size_t bytes)
{
    object->next = reclaimer->retired;
    reclaimer->retired = object;
    reclaimer->retired_bytes += bytes;
    struct batch *batch = reclaimer->retired_bytes >= BATCH_BYTES ? malloc(sizeof *batch) : NULL;
    if (!batch)
        return;
    *batch = (struct batch){.objects = object, .periods_left = GRACE_PERIODS};
    reclaimer->retired = NULL;
    reclaimer->retired_bytes = 0;
    atomic_fetch_add(&batches_waiting, 1);
    pim_happens_before(&grace_period);
    urcu_qsbr_call_rcu(&batch->rcu, after_grace_period);
}

void reclaim_collect(struct reclaimer *reclaimer)
{
    free_all(reclaimer->retired);
    for (int period = 0; atomic_load(&batches_waiting) && period < GRACE_PERIODS; period++)
        urcu_qsbr_barrier();
}
