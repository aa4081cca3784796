#include "apps/cli/report.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { JSON_FORMAT = 1, JSON_DIGITS = 15 };

static json_t *settings_json(const pim_machine *machine)
{
    json_t *settings = json_object();
    pim_setting_info info;
    for (unsigned i = 0; pim_setting_at(machine, i, &info) > 0; i++) {
        json_t *value = info.kind == PIM_SETTING_WORD   ? json_text(info.word)
                        : info.kind == PIM_SETTING_REAL ? json_number(info.real)
                                                        : json_integer(info.integer);
        if (json_object_set_new(settings, info.name, value))
            out_of_memory();
    }
    return settings;
}

static json_t *stats_json(const pim_machine *machine)
{
    json_t *stats = json_object();
    pim_stat_info info;
    for (unsigned i = 0; pim_stat_at(machine, i, &info) > 0; i++)
        if (json_object_set_new(stats, info.name, json_number(info.value)))
            out_of_memory();
    return stats;
}

static pim_host_report host_report(const pim_machine *machine)
{
    pim_host_report report = {0};
    pim_report(machine, &report);
    return report;
}

void report_json(const pim_machine *machine, const char *command_name, json_t *result)
{
    const pim_host_report host = host_report(machine);
    json_t *run = json_pack(
        "{si ss so sf so so s{sf sf so sb sf sf sf sf si sb sb}}", "format", JSON_FORMAT, "command",
        command_name, "settings", settings_json(machine), "model_ns", pim_model_ns(machine),
        "result", result, "stats", stats_json(machine), "host", "wall_s", host.wall_s, "cpu_s",
        host.cpu_s, "dilation", json_number(host.dilation), "faithful", host.faithful,
        "mean_late_ns", host.mean_late_ns, "max_late_ns", host.max_late_ns, "lost_share",
        host.lost_share, "overtaken_share", host.overtaken_share, "workers", (int)host.workers,
        "pinned", host.pinned, "memory_bound", host.memory_bound);
    if (!run)
        out_of_memory();
    char *line = allocated(json_dumps(run, JSON_REAL_PRECISION(JSON_DIGITS)));
    puts(line);
    free(line);
    flush_output();
    json_decref(run);
}

double statistic(const pim_machine *machine, const char *name)
{
    double value = 0;
    pim_stat(machine, name, &value);
    return value;
}

const char *describe_clock(const pim_machine *machine, char text[CLOCK_TEXT_BYTES])
{
    const pim_host_report host = host_report(machine);
    if (host.dilation <= 0)
        return "virtual";
    if (!machine_injects(machine))
        return "native, wall time";
    (void)snprintf(text, CLOCK_TEXT_BYTES, "native, dilation %.*f, %s", host.dilation < 10,
                   host.dilation, host.faithful ? "faithful" : "NOT faithful");
    return text;
}

void warn_if_unfaithful(const pim_machine *machine)
{
    const pim_host_report host = host_report(machine);
    if (statistic(machine, "trace.dropped_events") > 0)
        complain(EXIT_DONE, "warning: the trace was cut short; raise trace.limit_mb, or run less");
    if (host.faithful || !machine_injects(machine))
        return;
    complain(EXIT_DONE,
             "warning: the run was not faithful: %.0f%% of its time was lost, and %.0f%% spent "
             "behind later requests; raise the dilation, free some CPUs, or use --clock virtual",
             100 * host.lost_share, 100 * host.overtaken_share);
}
