#include "bench/rivals/combining.h"

#include <stdlib.h>

bool combiner_init(struct combiner *combiner, const pim_machine *machine, uint32_t threads,
                   uint32_t passes, combiner_serve *serve)
{
    *combiner = (struct combiner){
        .cost = cost_of(machine),
        .serve = serve,
        .threads = threads,
        .passes = passes,
        .requests = lines_alloc(threads, sizeof(struct request)),
        .batch = calloc(threads, sizeof(struct request *)),
    };
    return combiner->requests && combiner->batch;
}

void combiner_free(struct combiner *combiner)
{
    free(combiner->requests);
    free(combiner->batch);
}

void combiner_answer(struct combiner *combiner, struct request *request, int result)
{
    pim_core *core = request->core;
    request->result = result;
    charge_cache(&combiner->cost);
    /* Publishes the answer; pairs with the acquire in combiner_submit(). */
    atomic_store_explicit(&request->pending, false, memory_order_release);
    if (combiner->cost.injects && request != combiner->own)
        pim_unpark(core);
}

static void combine(struct combiner *combiner)
{
    for (uint32_t pass = 0; pass < combiner->passes; pass++) {
        uint32_t count = 0;
        for (uint32_t thread = 0; thread < combiner->threads; thread++) {
            if (atomic_load(&combiner->requests[thread].pending)) {
                charge_cache(&combiner->cost);
                combiner->batch[count++] = &combiner->requests[thread];
            }
        }
        if (!count)
            return;
        combiner->serve(combiner, combiner->batch, count);
    }
}

/*
 * Spinning threads would see the lock come free; parked ones need one of them woken. The lock's
 * store and these loads are sequentially consistent, as are a waiter's store of pending and its
 * load of the lock, so either it sees the lock free or we see its request.
 */
static void unlock(struct combiner *combiner, uint32_t thread)
{
    atomic_store(&combiner->locked, false);
    for (uint32_t step = 1; combiner->cost.injects && step < combiner->threads; step++) {
        const struct request *request = &combiner->requests[(thread + step) % combiner->threads];
        if (atomic_load(&request->pending)) {
            pim_unpark(request->core);
            return;
        }
    }
}

int combiner_submit(struct combiner *combiner, uint32_t thread, uint32_t op, uint64_t *value)
{
    struct request *request = &combiner->requests[thread];
    if (!request->core)
        request->core = pim_self();
    request->op = op;
    request->value = *value;
    atomic_store(&request->pending, true);

    while (atomic_load_explicit(&request->pending, memory_order_acquire)) {
        if (atomic_load(&combiner->locked)) {
            if (combiner->cost.injects)
                pim_park();
            else
                spin_once(&combiner->cost);
            continue;
        }
        charge_atomic(&combiner->cost, &combiner->line);
        if (!atomic_exchange(&combiner->locked, true)) {
            combiner->own = request;
            combine(combiner);
            unlock(combiner, thread);
        }
    }
    *value = request->value;
    return request->result;
}
