/* Every setting matters. A new one fails here until a run shows its effect. */
#include <stdio.h>
#include <string.h>

#include "tests/support/everything.h"
#include "tests/support/support.h"

/* What a setting needs beside it, and its two values. The rest change from their default. */
static const struct trial {
    const char *name, *context, *from, *to;
} trials[] = {
    {"preset", "host.cores=4", "none", "bulk"},
    {"seed", "jitter_ns=9", "1", "2"},
    {"host.cores", "", "4", "3"},
    {"units", "", "4", "2"},
    {"unit.cores", "", "3", "2"},
    {"vaults", "", "4", "2"},
    {"crossbar.flit_bytes", "", "16", "1"},
    {"order.write_buffer", "order.model=tso"},
    {"order.forwarding", "order.model=tso"},
    {"order.same_address", "order.model=rc"},
    {"order.stack_entries", "order.model=rc", "64", "1"},
    {"order.linger_ns", "order.model=tso"},
    {"order.spread_ns", "order.model=pc"},
    {"bulk.linger", "bulk.model=scope"},
    {"l1.kb", "", "16", "1"},
    {"l1.ways", "l1.kb=1", "2", "4"},
    {"vault.post_window", "", "256", "1"},
    {"sync.table_entries", "", "64", "1"},
    {"sync.counters", "sync.table_entries=2", "256", "1"},
    {"sync.overflow", "sync.table_entries=1"},
    {"sync.server_instructions", "sync.scheme=hier"},
    {"bulk.scopes", "", "8", "7"},
    {"bulk.buffer_entries", "", "64", "1"},
    {"bulk.read_entries", "", "64", "1"},
    {"bulk.l1_kb", "", "16", "1"},
    {"bulk.l1_ways", "bulk.l1_kb=1", "16", "1"},
    {"bulk.l1_buffer_sets", "bulk.model=scope-relaxed", "16", "1"},
    {"bulk.l1_buffer_ways", "bulk.model=scope-relaxed", "1", "0"},
    {"bulk.llc_kb", "", "2048", "1"},
    {"bulk.llc_ways", "", "16", "1"},
    {"bulk.llc_buffer_sets", "bulk.llc_buffer_ways=1", "64", "1"},
    {"bulk.llc_buffer_ways", "", "4", "0"},
    {"skiplist.partitions", "", "2", "1"},
    {"skiplist.vaults", "skiplist.interval=8", "0", "1"},
    {"skiplist.rebalance", "skiplist.interval=8"},
    {"skiplist.interval", "", "256", "8"},
    {"skiplist.split_keys", "skiplist.interval=8", "4096", "4"},
    {"skiplist.migration_window", "skiplist.interval=8", "256", "1"},
    {"queue.segment_length", "", "1024", "2"},
};

/* These change nothing in that program's virtual time, and have tests of their own. */
static const char *const elsewhere[] = {
    "stack_kb",       "stack_report", /* runtime/faults.c, emu/fiber.c */
    "trace",          "trace.append",
    "trace.limit_mb",                    /* apps/trace.sh */
    "unit.memory_mb", "vault.memory_mb", /* runtime/memory.c, runtime/queue_full.c */
    "clock",          "dilation",
    "inject",         "native.workers",
    "native.timer",   "native.slack_us",
    "native.spin_us", "latency.atomic_ns",
    "bulk.kernels",   "queue.first_segment", /* Below */
};

/* A sum of the outcome, the time and every statistic. */
static double fingerprint(const char *context, const char *name, const char *value)
{
    pim_machine *machine = open_machine((void *[]){virtual_clock}, EVERYTHING_SETTINGS "%s %s=%s",
                                        context, name, value);
    struct everything *it = everything_new(machine);
    const enum outcome outcome = it ? everything_run(it, 12) : REFUSED;
    double sum = outcome + pim_model_ns(machine);
    pim_stat_info stat;
    for (unsigned i = 0; pim_stat_at(machine, i, &stat) > 0; i++)
        sum += stat.value * (i + 2);
    everything_free(it);
    close_machine(machine);
    return sum;
}

static bool matters(const pim_setting_info *setting)
{
    struct trial trial = {setting->name, ""};
    char other[sizeof setting->allowed];
    for (size_t i = 0; i < sizeof elsewhere / sizeof *elsewhere; i++)
        if (!strcmp(elsewhere[i], setting->name))
            return true;
    for (size_t i = 0; i < sizeof trials / sizeof *trials; i++)
        trial = strcmp(trials[i].name, setting->name) ? trial : trials[i];
    if (setting->kind != PIM_SETTING_WORD)
        snprintf(other, sizeof other, "%g", 2 * setting->real + (setting->real > 0 ? 0 : 2));
    else /* The last of "a, b or c". */
        snprintf(other, sizeof other, "%s",
                 strcmp(setting->word, "off") ? strrchr(setting->allowed, ' ') + 1 : "on");
    return fingerprint(trial.context, trial.name,
                       trial.from ? trial.from : setting->default_text) !=
           fingerprint(trial.context, trial.name, trial.to ? trial.to : other);
}

static void each_setting_changes_a_run(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    pim_setting_info setting;
    unsigned idle = 0;
    for (unsigned i = 0; pim_setting_at(machine, i, &setting) > 0; i++) {
        if (!matters(&setting)) {
            print_error("%s has no effect\n", setting.name);
            idle++;
        }
    }
    close_machine(machine);
    assert_int_equal(idle, 0);
    assert_true(fingerprint("", "order.spread_ns", "1") == fingerprint("", "order.spread_ns", "2"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {ON(each_setting_changes_a_run, virtual)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
