#include "emu/engine/native/pacing.h"

#include <math.h>

#include "emu/engine/worker.h"

/* A run is faithful while no more than this share of its time is lost or its events overtaken. */
#define FAITHFUL_SHARE 0.05
/* dilation=auto rises above this share of overtaken events, well before a run is unfaithful. */
#define RAISE_SHARE 0.02
#define RAISE_FACTOR 1.5
#define LOWER_FACTOR 0.9

enum {
    ROUND_TRIP_MARGIN = 4, /* The quickest modelled round trip lasts this many real ones. */
    FIRST_WINDOW = 256,    /* Events; a clean window doubles, so later noise weighs less. */
    LONGEST_WINDOW = 16384,
    BUSY_NS_PER_EVENT = 2000, /* A worker with more time than this is not short of it. */
    AUTO_SLACK_NS = 20000,
    CALM_NS = 20000000, /* Without a change, before the dilation is lowered. */
};

static double least_dilation(const struct pacer *pacer)
{
    const uint64_t tolerance_ps = atomic_load_explicit(&pacer->tolerance_ps, memory_order_relaxed);
    if (!tolerance_ps)
        return 1;
    const double needed =
        ROUND_TRIP_MARGIN * pacer->host_round_trip_ns * 1000 / (double)tolerance_ps;
    return fmin(fmax(ceil(needed), 1), MAX_DILATION);
}

void pacer_add_device(struct pacer *pacer, const struct agent *device)
{
    const uint64_t tolerance_ps = atomic_load_explicit(&pacer->tolerance_ps, memory_order_relaxed);
    if (device->round_trip_ps && (!tolerance_ps || device->round_trip_ps < tolerance_ps))
        atomic_store_explicit(&pacer->tolerance_ps, device->round_trip_ps, memory_order_relaxed);
}

void pacer_start(struct pacer *pacer, uint64_t start_ps)
{
    const struct clock_reading reading = model_clock_read(&pacer->clock);
    model_clock_set(&pacer->clock, &reading, start_ps,
                    pacer->fixed_dilation > 0 ? pacer->fixed_dilation : least_dilation(pacer));
    pacer->start_ticks = reading.ticks;
    pacer->start_ps = start_ps;
}

void pacer_collect(struct pacer *pacer, const struct pacing *pacing)
{
    pacer->total.events += pacing->total.events;
    pacer->total.overtaken += pacing->total.overtaken;
    pacer->total.lost_ps += pacing->total.lost_ps;
    pacer->total.sum_ns += pacing->total.sum_ns;
    pacer->total.max_ns = fmax(pacer->total.max_ns, pacing->total.max_ns);
}

void pacer_stop(struct pacer *pacer, uint64_t end_ticks, uint64_t end_ps)
{
    const double wall_ns = timer_span_ns(&pacer->clock.timer, pacer->start_ticks, end_ticks);
    const double model_ns = (double)(end_ps - pacer->start_ps) / 1000;
    pacer->wall_ns += wall_ns;
    pacer->model_ns += model_ns;
    /* Lateness that remains at the end was never caught up. */
    if (pacer->fixed_dilation > 0)
        pacer->total.lost_ps +=
            (uint64_t)(fmax(wall_ns / pacer->fixed_dilation - model_ns, 0) * 1e3);
}

void pacer_report(const struct pacer *pacer, pim_host_report *report)
{
    const struct lateness *total = &pacer->total;
    const double events = fmax((double)total->events, 1);
    if (pacer->fixed_dilation > 0)
        report->dilation = pacer->fixed_dilation;
    else
        report->dilation = pacer->model_ns > 0 ? fmax(pacer->wall_ns / pacer->model_ns, 1) : 1;
    report->mean_late_ns = total->sum_ns / events;
    report->max_late_ns = total->max_ns;
    report->overtaken_share = (double)total->overtaken / events;
    report->lost_share =
        pacer->model_ns > 0 ? fmin((double)total->lost_ps / 1000 / pacer->model_ns, 1) : 0;
    report->faithful =
        report->lost_share <= FAITHFUL_SHARE && report->overtaken_share <= FAITHFUL_SHARE;
}

/* Sets the clock back to the event in hand, which clears the backlog, and slows it from there. */
static void hold_clock(struct pacer *pacer, const struct clock_reading *reading, uint64_t due_ps,
                       double factor)
{
    model_clock_set(&pacer->clock, reading, due_ps,
                    fmin(fmax(reading->dilation * factor, least_dilation(pacer)), MAX_DILATION));
}

/* Judges the window of events that has just ended, and opens the next. */
static COLD void steer(struct pacer *pacer, struct pacing *pacing, uint64_t due_ps,
                       const struct clock_reading *reading)
{
    const struct timer *timer = &pacer->clock.timer;
    const double events = (double)(pacing->total.events - pacing->at_window_start.events);
    const double overtaken = (double)(pacing->total.overtaken - pacing->at_window_start.overtaken);
    const double ns_per_event =
        timer_span_ns(timer, pacing->window_start_ticks, reading->ticks) / events;
    /* No dilation cures disorder that comes from the kernel's scheduling of other threads. */
    const bool curable =
        ns_per_event < BUSY_NS_PER_EVENT + ROUND_TRIP_MARGIN * pacer->host_round_trip_ns &&
        !atomic_load_explicit(&pacer->attached, memory_order_relaxed);

    if (!pacing->window_events) {
        pacing->window_events = FIRST_WINDOW;
    } else if (overtaken > RAISE_SHARE * events && curable) {
        hold_clock(pacer, reading, due_ps, RAISE_FACTOR);
        atomic_store_explicit(&pacer->steered_ticks, reading->ticks, memory_order_relaxed);
    } else {
        if (pacing->window_events < LONGEST_WINDOW)
            pacing->window_events *= 2;
        const double least = least_dilation(pacer);
        const uint64_t steered = atomic_load_explicit(&pacer->steered_ticks, memory_order_relaxed);
        if (reading->dilation < least ||
            (reading->dilation > least &&
             timer_span_ns(timer, steered, reading->ticks) > CALM_NS)) {
            model_clock_set(&pacer->clock, reading, reading->now_ps,
                            fmax(reading->dilation * LOWER_FACTOR, least));
            atomic_store_explicit(&pacer->steered_ticks, reading->ticks, memory_order_relaxed);
        }
    }
    pacing->at_window_start = pacing->total;
    pacing->window_start_ticks = reading->ticks;
}

/* Gives up the lateness beyond @p slack_ns. @return When the event is then taken to happen. */
static COLD uint64_t lose_time(struct pacing *pacing, uint64_t due_ps,
                               const struct clock_reading *reading, double slack_ns)
{
    const uint64_t slack_ps = (uint64_t)(slack_ns * 1000 / reading->dilation);
    const uint64_t time_ps = later_of(reading->now_ps, due_ps + slack_ps) - slack_ps;
    const uint64_t from_ps = later_of(due_ps, pacing->lost_until_ps);
    if (time_ps > from_ps) {
        pacing->total.lost_ps += time_ps - from_ps;
        pacing->lost_until_ps = time_ps;
    }
    return time_ps;
}

static double slack_of(const struct pacer *pacer, const struct worker *worker)
{
    /* Half, so that its late messages do not use up their receiver's. */
    if (worker->attached)
        return pacer->slack_ns / 2;
    /* Workers that race to catch up overtake each other, which holding the clock early avoids. */
    if (pacer->fixed_dilation <= 0 && pacer->slack_ns > AUTO_SLACK_NS &&
        !atomic_load_explicit(&pacer->attached, memory_order_relaxed))
        return AUTO_SLACK_NS;
    return pacer->slack_ns;
}

void pacing_admit(struct pacer *pacer, struct worker *worker, const struct event *event,
                  const struct clock_reading *reading)
{
    struct pacing *pacing = &worker->pacing;
    struct agent *agent = event->agent;
    const double late_ns = wall_ns(reading, reading->now_ps - event->due_ps);
    const uint64_t tolerance_ps = atomic_load_explicit(&pacer->tolerance_ps, memory_order_relaxed);
    pacing->total.events++;
    pacing->total.overtaken +=
        agent->type->role == ROLE_DEVICE && agent->now_ps > event->due_ps + tolerance_ps;
    pacing->total.sum_ns += late_ns;
    if (late_ns > pacing->total.max_ns)
        pacing->total.max_ns = late_ns;

    /* Within the slack, the event happens at its deadline however late it is, and so catches up. */
    uint64_t time_ps = event->due_ps;
    const bool steers = worker->cpu && pacer->fixed_dilation <= 0;
    const double slack_ns = slack_of(pacer, worker);
    if (UNLIKELY(late_ns > slack_ns)) {
        if (steers)
            hold_clock(pacer, reading, time_ps, 1);
        else
            time_ps = lose_time(pacing, time_ps, reading, slack_ns);
    } else if (UNLIKELY(pacing->total.events - pacing->at_window_start.events >=
                        pacing->window_events) &&
               steers) {
        steer(pacer, pacing, time_ps, reading);
    }
    agent->now_ps = later_of(agent->now_ps, time_ps);

    pacing->last_ticks = reading->ticks;
    pacing->last_now_ps = reading->now_ps;
}

uint64_t pacing_time_away_ps(struct pacer *pacer, struct pacing *pacing)
{
    const struct clock_reading reading = model_clock_read(&pacer->clock);
    const uint64_t away_ps = later_of(reading.now_ps, pacing->last_now_ps) - pacing->last_now_ps;
    pacing->last_ticks = reading.ticks;
    pacing->last_now_ps = reading.now_ps;
    return away_ps;
}
