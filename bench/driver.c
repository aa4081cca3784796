#include "bench/driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench/histogram.h"

enum { OPS_PER_PROGRESS = 64, FAILURE_BYTES = 512 };

struct thread_result {
    _Alignas(128) uint64_t ops;
    double end_ns;
    struct histogram latencies;
};

struct drive {
    const struct load *load;
    driver_operation *operation;
    void (*leave)(void *arg, uint32_t thread);
    void *arg;
    uint64_t seed;
    double start_ns;
    struct thread_result *results;
    _Atomic bool failed;
    char *failure; /* The error of the first thread that failed. */
};

static _Thread_local char failure[FAILURE_BYTES];

void *lines_alloc(size_t count, size_t bytes)
{
    enum { ALIGNMENT = 128 };
    const size_t total = (count * bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    void *memory = aligned_alloc(ALIGNMENT, total);
    return memory ? memset(memory, 0, total) : NULL;
}

const char *failure_text(void)
{
    return *pim_last_error() ? pim_last_error() : "out of memory";
}

static double share_done(const struct drive *drive, uint64_t ops, double now_ns)
{
    const struct load *load = drive->load;
    return load->ops ? (double)ops / (double)load->ops
                     : (now_ns - drive->start_ns) / load->duration_ns;
}

static void drive_thread(unsigned thread, void *arg)
{
    struct drive *drive = arg;
    const struct load *load = drive->load;
    struct thread_result *result = &drive->results[thread];
    const double end_ns = drive->start_ns + load->duration_ns;
    uint64_t random = pim_random_stream(drive->seed, thread);
    double now_ns = pim_now_ns();

    while (load->ops ? result->ops < load->ops : now_ns < end_ns) {
        if (drive->operation(drive->arg, thread, &random) < 0 &&
            !atomic_exchange(&drive->failed, true))
            (void)snprintf(drive->failure, FAILURE_BYTES, "%s", failure_text());
        if (atomic_load_explicit(&drive->failed, memory_order_relaxed))
            break;
        const double before_ns = now_ns;
        now_ns = pim_now_ns();
        histogram_add(&result->latencies, now_ns - before_ns);
        if (++result->ops % OPS_PER_PROGRESS == 0 && thread == 0 && load->progress)
            atomic_store_explicit(load->progress, share_done(drive, result->ops, now_ns),
                                  memory_order_relaxed);
    }
    result->end_ns = now_ns;
    drive->leave(drive->arg, thread);
}

static void summarise(const struct drive *drive, struct measurement *measurement)
{
    struct thread_result *total = &drive->results[0];
    for (const struct thread_result *other = total + 1; other < total + drive->load->threads;
         other++) {
        total->ops += other->ops;
        total->end_ns = other->end_ns > total->end_ns ? other->end_ns : total->end_ns;
        histogram_merge(&total->latencies, &other->latencies);
    }
    const double elapsed_ns = total->end_ns - drive->start_ns;
    *measurement = (struct measurement){
        .ops = total->ops,
        .ops_per_s = elapsed_ns > 0 ? (double)total->ops / elapsed_ns * 1e9 : 0,
        .p50_ns = histogram_quantile(&total->latencies, 0.5),
        .p99_ns = histogram_quantile(&total->latencies, 0.99),
    };
}

const char *driver_run(pim_machine *machine, const struct load *load, driver_operation *operation,
                       void (*leave)(void *arg, uint32_t thread), void *arg,
                       struct measurement *measurement)
{
    struct drive drive = {
        .load = load,
        .operation = operation,
        .leave = leave,
        .arg = arg,
        .seed = setting_seed(machine),
        .start_ns = pim_model_ns(machine),
        .results = lines_alloc(load->threads, sizeof(struct thread_result)),
        .failure = failure,
    };
    if (!drive.results)
        return "out of memory";

    const char *problem = NULL;
    if (pim_spawn(machine, PIM_HOST, load->threads, drive_thread, &drive) || pim_run(machine))
        problem = pim_last_error();
    else if (atomic_load(&drive.failed))
        problem = failure;
    else
        summarise(&drive, measurement);
    free(drive.results);
    return problem;
}
