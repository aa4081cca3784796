#include "emu/engine/native/pacing.h"

#include <math.h>

#include "emu/engine/core.h"

enum { ROUND_TRIP_MARGIN = 4 }; /* The quickest modelled round trip lasts this many real ones. */

static double dilation_of(const struct pacer *pacer)
{
    if (pacer->fixed_dilation > 0 || !pacer->quickest_ps)
        return fmax(pacer->fixed_dilation, 1);
    const double needed =
        ROUND_TRIP_MARGIN * pacer->host_round_trip_ns * 1000 / (double)pacer->quickest_ps;
    return fmin(fmax(ceil(needed), 1), MAX_DILATION);
}

void pacer_start(struct pacer *pacer, uint64_t start_ps)
{
    pacer->start_ticks = timer_ticks(&pacer->clock.timer);
    pacer->start_ps = start_ps;
    atomic_store_explicit(&pacer->given_up_ps, 0, memory_order_relaxed);
    model_clock_set(&pacer->clock, pacer->start_ticks, start_ps, dilation_of(pacer));
}

static void adjust_dilation(struct pacer *pacer)
{
    const struct clock_reading reading = model_clock_read(&pacer->clock);
    if (dilation_of(pacer) > reading.dilation)
        model_clock_set(&pacer->clock, reading.ticks, reading.now_ps, dilation_of(pacer));
}

void pacer_add_device(struct pacer *pacer, const struct agent *device)
{
    if (device->round_trip_ps &&
        (!pacer->quickest_ps || device->round_trip_ps < pacer->quickest_ps)) {
        pacer->quickest_ps = device->round_trip_ps;
        adjust_dilation(pacer);
    }
}

void pacer_set_host_round_trip(struct pacer *pacer, double ns)
{
    pacer->host_round_trip_ns = ns;
    adjust_dilation(pacer);
}

void pacer_collect(struct pacer *pacer, const struct pacing *pacing)
{
    pacer->lateness.events += pacing->lateness.events;
    pacer->lateness.sum_ns += pacing->lateness.sum_ns;
    pacer->lateness.max_ns = fmax(pacer->lateness.max_ns, pacing->lateness.max_ns);
}

void pacer_stop(struct pacer *pacer, uint64_t end_ticks, uint64_t end_ps)
{
    const double wall_ns = timer_span_ns(&pacer->clock.timer, pacer->start_ticks, end_ticks);
    const double model_ns = (double)(end_ps - pacer->start_ps) / 1000;
    pacer->wall_ns += wall_ns;
    pacer->model_ns += model_ns;
    if (pacer->fixed_dilation > 0)
        pacer->owed_ns += fmax(wall_ns / pacer->fixed_dilation - model_ns, 0);
}

void pacer_report(const struct pacer *pacer, pim_host_report *report)
{
    const bool has_run = pacer->model_ns > 0;
    if (pacer->fixed_dilation > 0)
        report->dilation = pacer->fixed_dilation;
    else
        report->dilation = has_run ? fmax(pacer->wall_ns / pacer->model_ns, 1) : 1;
    report->mean_late_ns = pacer->lateness.sum_ns / fmax((double)pacer->lateness.events, 1);
    report->max_late_ns = pacer->lateness.max_ns;
    report->lost_share = has_run ? fmin(pacer->owed_ns / pacer->model_ns, 1) : 0;
}

uint64_t pacer_now_ps(const struct pacer *pacer)
{
    const uint64_t given_up_ps = atomic_load_explicit(&pacer->given_up_ps, memory_order_relaxed);
    return later_of(model_clock_read(&pacer->clock).now_ps, given_up_ps) - given_up_ps;
}

double pacing_wait_ns(struct pacer *pacer, struct worker *worker, const struct event *event)
{
    struct pacing *pacing = &worker->pacing;
    const struct clock_reading clock = model_clock_read(&pacer->clock);
    uint64_t given_up_ps = atomic_load_explicit(&pacer->given_up_ps, memory_order_relaxed);
    if (event->due_ps + given_up_ps > clock.now_ps)
        return wall_ns(&clock, event->due_ps + given_up_ps - clock.now_ps);

    /* What came while an attached thread was away was not due before it was back. */
    const uint64_t due_ps =
        given_up_ps +
        later_of(event->due_ps, worker->attached ? worker->last_core->agent.now_ps : 0);
    const double late_ns = wall_ns(&clock, later_of(clock.now_ps, due_ps) - due_ps);
    pacing->last_ticks = clock.ticks;
    pacing->lateness.events++;
    pacing->lateness.sum_ns += late_ns;
    if (late_ns > pacing->lateness.max_ns)
        pacing->lateness.max_ns = late_ns;
    /* It keeps half of the slack, so that an overloaded machine does not come here each time. */
    if (UNLIKELY(late_ns > pacer->slack_ns))
        atomic_compare_exchange_strong(&pacer->given_up_ps, &given_up_ps,
                                       given_up_ps +
                                           model_ps(&clock, late_ns - pacer->slack_ns / 2));
    return 0;
}
