#include "runtime/energy.h"

#include <limits.h>

#include "emu/se/se.h"
#include "runtime/client.h"

#define AT(field) offsetof(struct energy_config, field)

/* From table 5 of "SynCron", and from the simulator of the bulk paper's authors. */
const struct setting energy_settings[] = {
    {"energy.hit_pj", SETTING_REAL, AT(hit_pj), "23", 0, 1e6, NULL, "An L1 hit"},
    {"energy.miss_pj", SETTING_REAL, AT(miss_pj), "47", 0, 1e6, NULL, "An L1 miss"},
    {"energy.crossbar_pj_per_bit", SETTING_REAL, AT(crossbar_pj_per_bit), "0.4", 0, 1e6, NULL,
     "Crossing a unit's crossbar"},
    {"energy.link_pj_per_bit", SETTING_REAL, AT(link_pj_per_bit), "4", 0, 1e6, NULL,
     "Going between units"},
    {"energy.memory_pj_per_bit", SETTING_REAL, AT(memory_pj_per_bit), "7", 0, 1e6, NULL,
     "The units' DRAM, which moves a cache line for each access"},
    {"energy.logic_pj_per_bit", SETTING_REAL, AT(logic_pj_per_bit), "0.0816", 0, 1e6, NULL,
     "A logic step on one cell of the bulk-bitwise module"},
    {"energy.read_pj_per_bit", SETTING_REAL, AT(read_pj_per_bit), "0.84", 0, 1e6, NULL,
     "Reading from the module"},
    {"energy.write_pj_per_bit", SETTING_REAL, AT(write_pj_per_bit), "6.9", 0, 1e6, NULL,
     "Writing to it"},
    {0},
};

static double stat(const pim_machine *machine, const char *name)
{
    double value = 0;
    pim_stat(machine, name, &value);
    return value;
}

/* Over the L1 of every core, server cores too. The row's offset is within struct cache. */
static double over_caches(const pim_machine *machine, const struct statistic *row)
{
    const struct statistic parts[] = {
        {.type = &client_types[PIM_HOST], .offset = offsetof(struct client, cache) + row->offset},
        {.type = &client_types[PIM_NDP], .offset = offsetof(struct client, cache) + row->offset},
        {.type = &se_type, .offset = offsetof(struct se, cache) + row->offset},
    };
    double total = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        total += engine_statistic(machine->engine, &parts[i]);
    return total;
}

static double cache_pj(const pim_machine *machine, const struct statistic *row)
{
    const struct energy_config *energy = &machine->config.energy;
    (void)row;
    return stat(machine, "l1.hits") * energy->hit_pj + stat(machine, "l1.misses") * energy->miss_pj;
}

static double network_pj(const pim_machine *machine, const struct statistic *row)
{
    const struct energy_config *energy = &machine->config.energy;
    (void)row;
    return CHAR_BIT * (stat(machine, "crossbar.bytes") * energy->crossbar_pj_per_bit +
                       stat(machine, "link.bytes") * energy->link_pj_per_bit);
}

static double memory_pj(const pim_machine *machine, const struct statistic *row)
{
    (void)row;
    return (stat(machine, "memory.loads") + stat(machine, "memory.stores")) * CACHE_LINE *
           CHAR_BIT * machine->config.energy.memory_pj_per_bit;
}

static double bulk_pj(const pim_machine *machine, const struct statistic *row)
{
    const struct energy_config *energy = &machine->config.energy;
    (void)row;
    return stat(machine, "bulk.logic_bits") * energy->logic_pj_per_bit +
           stat(machine, "bulk.read_bits") * energy->read_pj_per_bit +
           stat(machine, "bulk.written_bits") * energy->write_pj_per_bit;
}

static double total_pj(const pim_machine *machine, const struct statistic *row)
{
    return cache_pj(machine, row) + network_pj(machine, row) + memory_pj(machine, row) +
           bulk_pj(machine, row);
}

static double mean_occupancy(const pim_machine *machine, const struct statistic *row)
{
    const struct config *config = &machine->config;
    const double capacity =
        pim_model_ns(machine) * config->sync.table_entries * config->shape.units;
    (void)row;
    return capacity > 0 ? stat(machine, "sync.entry_ns") / capacity : 0;
}

const struct statistic energy_statistics[] = {
    {"l1.hits", .offset = offsetof(struct cache, hits), .help = "Accesses that an L1 had",
     .compute = over_caches},
    {"l1.misses", .offset = offsetof(struct cache, misses), .help = "Accesses that it had not",
     .compute = over_caches},
    {"sync.mean_occupancy",
     .help = "The share of table entries that were occupied, over all time and units",
     .compute = mean_occupancy},
    {"energy.cache_pj", .help = "Energy of the L1 caches", .compute = cache_pj},
    {"energy.network_pj", .help = "Energy of the crossbars and links", .compute = network_pj},
    {"energy.memory_pj", .help = "Energy of the units' DRAM", .compute = memory_pj},
    {"energy.bulk_pj", .help = "Energy of the bulk-bitwise module", .compute = bulk_pj},
    {"energy.total_pj", .help = "The sum of those four", .compute = total_pj},
    {0},
};
