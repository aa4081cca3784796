/* What a program may learn about the real computer. */
#include <pimrt/host.h>

#include <errno.h>

#include "emu/engine/host/round_trip.h"
#include "runtime/machine.h"

int pim_report(const pim_machine *machine, pim_host_report *report)
{
    if (MISSING(machine) || MISSING(report))
        return PIM_EINVAL;
    const int result = machine_require_rest(machine, __func__);
    if (!result)
        engine_report(machine->engine, report);
    return result;
}

int machine_survey(const pim_machine *machine, struct topology *topology, const char *call)
{
    const int result = machine_require_rest(machine, call);
    if (!result && !topology_load(topology))
        return FAIL(PIM_ESYSTEM, "%s: cannot read the host's topology: %s", call, strerror(errno));
    return result;
}

int pim_host(pim_machine *machine, pim_host_info *info)
{
    if (MISSING(machine) || MISSING(info))
        return PIM_EINVAL;
    struct topology topology;
    const int result = machine_survey(machine, &topology, __func__);
    if (result)
        return result;
    *info = (pim_host_info){
        .cpus = topology.cpu_count,
        .cores = topology.core_count,
        .nodes = topology.node_count,
        .synthetic = topology.synthetic,
        .timer = timer_choose(machine->config.engine.timer).cycles ? "cycles" : "monotonic",
        .round_trip_ns = round_trip_measure_ns(&topology),
    };
    topology_free(&topology);
    return 0;
}
