/*
 * Bulk-bitwise PIM, from Perach et al., "On Consistency for Bulk-Bitwise Processing-in-Memory". It
 * is two devices: the host's cache hierarchy with its memory controller, and the module.
 */
#ifndef PIMRT_EMU_BULK_BULK_H
#define PIMRT_EMU_BULK_BULK_H

#include "emu/bulk/level.h"
#include "emu/memory/memory.h"

struct bulk_config {
    uint32_t scopes;
    enum kernel_choice kernels;
    double cycle_ns, read_ns, read_hit_ns, write_ns, controller_ns, byte_ns, link_ns;
    uint32_t buffer_entries, read_entries;
    uint32_t l1_kb, llc_kb;
    struct level_shape l1, llc; /* Their sets follow from the sizes. */
    bool scope_bits;
};

/* The first five are set before bulk_open(). */
struct bulk {
    const struct bulk_config *config;
    const struct bulk_rules *rules;
    const struct net *net;
    double host_ghz;
    uint32_t l1_cycles;

    const struct kernels *kernels;
    struct heap heap; /* Of the scopes' arrays. */
    char *reserved;
    size_t reserved_bytes;
    struct agent *module, *hierarchy;
};

extern const struct setting bulk_settings[];
extern const struct statistic bulk_statistics[];
extern const struct agent_type hierarchy_type, module_type;

/* Makes what is still missing of the devices. @return false, with errno set, on failure. */
bool bulk_open(struct bulk *bulk);

/* Call it after the engine is freed. */
void bulk_close(struct bulk *bulk);

static inline struct array *bulk_array(const struct bulk *bulk, uint32_t scope)
{
    return (struct array *)(void *)bulk->heap.base + scope;
}

/* Sends a core's access. A core's accesses arrive in order, and each gets a MEMORY_REPLY. */
void hierarchy_request(struct agent *hierarchy, struct agent *core, const struct access *access,
                       uint32_t tag, uint64_t note);

/* Empties the caches of @p scope straight into its array. Call it while the machine is at rest. */
void hierarchy_settle(struct agent *hierarchy, uint32_t scope);

#endif
