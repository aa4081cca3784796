#include "bench/rivals/cost.h"

#include <math.h>

struct cost cost_of(const pim_machine *machine)
{
    return (struct cost){
        .injects = machine_injects(machine),
        .cpu_ns = setting_number(machine, "latency.cpu_ns"),
        .llc_ns = setting_number(machine, "latency.llc_ns"),
        .atomic_ns = setting_number(machine, "latency.atomic_ns"),
    };
}

void wait_for_line(const struct cost *cost, struct contended_line *line)
{
    const double now_ns = pim_now_ns();
    double free_ns = atomic_load_explicit(&line->free_ns, memory_order_relaxed);
    double done_ns;
    do
        done_ns = fmax(now_ns, free_ns) + cost->atomic_ns;
    while (!atomic_compare_exchange_weak_explicit(&line->free_ns, &free_ns, done_ns,
                                                  memory_order_relaxed, memory_order_relaxed));
    pim_delay_ns(done_ns - now_ns);
}
