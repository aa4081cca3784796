/* Runs of a test on the emulated machine. */
#include <pimrt/pimrt.h>
#include <stdlib.h>

#include "runtime/litmus/batch.h"
#include "runtime/order.h"

struct sampler {
    pim_machine *machine;
    struct batch *batch;
    syncron_var *barrier;
};

/* One thread's loads that are under way. */
struct loads {
    int tickets[REGISTERS];
    uint64_t orphans; /* Tickets whose register has been written again. */
};

static void finish_orphans(struct client *client, struct loads *loads)
{
    for (; loads->orphans; loads->orphans &= loads->orphans - 1)
        order_finish(client, __builtin_ctzll(loads->orphans));
}

static void make_request(struct client *client, struct loads *loads,
                         const struct thread_request *request, uint64_t *const *words)
{
    const struct step *step = request->step;
    struct access access = request->access;
    if (step->kind == STEP_FENCE) {
        order_separate(client, step->kinds);
        return;
    }
    access.address =
        memory_address(machine_memory(client->machine), words[access.address / sizeof(uint64_t)]);
    if (__builtin_popcountll(loads->orphans) > PIM_MAX_LOADS - REGISTERS - 1)
        finish_orphans(client, loads);
    if (step->target == NO_REGISTER)
        order_access(client, &access, step->kinds);
    else
        loads->tickets[step->target] = order_start(client, &access, step->kinds);
}

static void run_once(struct client *client, struct batch *batch, uint32_t number, uint32_t run)
{
    struct thread *thread = batch_thread(batch, number, run);
    struct loads loads = {.orphans = 0};
    for (uint32_t loops = 0;;) {
        struct thread_request request;
        const uint32_t pending = thread->pending;
        const enum turn turn =
            thread_turn(thread, batch->test, &batch->test->programs[number], &request);
        const bool writes =
            (turn == TURN_REQUEST || turn == TURN_LOCAL) && request.step->kind != STEP_JUMP;
        if (writes && pending >> request.step->target & 1)
            loads.orphans |= UINT64_C(1) << loads.tickets[request.step->target];
        if (turn == TURN_NEEDS) {
            thread_fill(thread, request.needed,
                        order_finish(client, loads.tickets[request.needed]));
        } else if (turn == TURN_REQUEST) {
            make_request(client, &loads, &request, batch->words[run]);
            thread_sent(thread, request.step);
        } else if (!batch_goes_on(batch, run, turn, &request, &loops)) {
            break;
        }
    }
    for (uint8_t reg = 0; reg != REGISTERS; reg++)
        if (thread->pending >> reg & 1)
            thread_fill(thread, reg, order_finish(client, loads.tickets[reg]));
    finish_orphans(client, &loads);
}

static void sample_thread(unsigned number, void *arg)
{
    const struct sampler *sampler = arg;
    struct batch *batch = sampler->batch;
    const struct config *config = &sampler->machine->config;
    uint64_t random = pim_random_stream(config->engine.seed, batch->done * MOST_THREADS + number);
    for (uint32_t run = 0; run < batch->runs; run++) {
        syncron_barrier_wait_across_units(sampler->barrier, batch->test->threads);
        /* Sometimes together, and sometimes well apart. */
        const double skew_ns =
            (config->order.linger_ns + config->net.link_latency_ns) / (1U << run % 4);
        pim_delay_ns(pim_random_real(&random) * skew_ns);
        run_once((struct client *)running_core, batch, number, run);
        /* Arriving at the barrier would hurry the last stores out of the buffer. */
        pim_delay_ns(config->order.linger_ns);
        pim_fence();
    }
}

static int run_batch(void *arg)
{
    const struct sampler *sampler = arg;
    const int result =
        pim_spawn(sampler->machine, PIM_NDP, sampler->batch->test->threads, sample_thread, arg);
    return result ? result : pim_run(sampler->machine);
}

int pim_litmus_sample(const pim_litmus *test, pim_machine *machine, uint64_t runs,
                      pim_litmus_outcome *outcome)
{
    if (MISSING(test) || MISSING(machine) || MISSING(outcome))
        return PIM_EINVAL;
    *outcome = (pim_litmus_outcome){0};
    struct sampler sampler = {machine, batch_new(test), syncron_create(machine, 0)};
    uint64_t random = pim_random_stream(machine->config.engine.seed, UINT64_MAX);
    bool ready = sampler.batch && sampler.barrier;
    for (uint32_t run = 0; run < BATCH_RUNS && run < runs; run++)
        for (uint32_t location = 0; ready && location < test->location_count; location++)
            ready = (sampler.batch->words[run][location] =
                         pim_alloc(machine, pim_random_below(&random, machine->config.shape.units),
                                   sizeof(uint64_t)));
    if (ready)
        return batch_sample(sampler.batch, runs, run_batch, &sampler, outcome);
    free(sampler.batch);
    return PIM_ENOMEM;
}
