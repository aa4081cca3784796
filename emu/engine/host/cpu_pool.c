#include "emu/engine/host/cpu_pool.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

enum { MOST_CPUS = 8192 };

bool cpu_pool_init(struct cpu_pool *pool, const struct topology *topology)
{
    *pool = (struct cpu_pool){topology, calloc(topology->cpu_count, sizeof *pool->uses)};
    return pool->uses != NULL;
}

void cpu_pool_free(struct cpu_pool *pool)
{
    free(pool->uses);
}

/* @return false if another has the CPU. Where there is no telling, nobody has. */
static bool claim(const struct cpu_pool *pool, const struct cpu *cpu)
{
    struct cpu_use *use = cpu_pool_use(pool, cpu);
    char path[64];
    (void)snprintf(path, sizeof path, "/sys/devices/system/cpu/cpu%" PRIu32, cpu->os_index);
    use->claim = pool->topology->synthetic ? -1 : open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (use->claim < 0)
        return true;
    use->claimed = !flock(use->claim, LOCK_EX | LOCK_NB);
    const bool is_anothers = !use->claimed && errno == EWOULDBLOCK;
    if (!use->claimed)
        close(use->claim);
    return !is_anothers;
}

const struct cpu *cpu_pool_take_free(struct cpu_pool *pool)
{
    for (uint32_t i = 0; i < pool->topology->cpu_count; i++) {
        struct cpu_use *use = &pool->uses[i];
        if (!use->taken && !use->bound_threads && claim(pool, &pool->topology->cpus[i])) {
            use->taken = true;
            return &pool->topology->cpus[i];
        }
    }
    return NULL;
}

const struct cpu *cpu_pool_take(struct cpu_pool *pool)
{
    const struct cpu *cpu = cpu_pool_take_free(pool);
    if (cpu)
        return cpu;
    /* Processes that come too late start at different CPUs, so that they do not all share one. */
    const uint32_t count = pool->topology->cpu_count, first = (uint32_t)getpid() % count;
    uint32_t best = count;
    for (uint32_t step = 0; step < count; step++) {
        const uint32_t i = (first + step) % count;
        if (!pool->uses[i].taken &&
            (best == count || pool->uses[i].bound_threads < pool->uses[best].bound_threads))
            best = i;
    }
    pool->uses[best].taken = true;
    return &pool->topology->cpus[best];
}

void cpu_pool_give(struct cpu_pool *pool, const struct cpu *cpu)
{
    struct cpu_use *use = cpu_pool_use(pool, cpu);
    if (use->claimed) {
        flock(use->claim, LOCK_UN); /* A child of fork() may have the descriptor too. */
        close(use->claim);
    }
    use->taken = use->claimed = false;
}

const struct cpu *cpu_pool_find_bound(const struct cpu_pool *pool)
{
    const struct topology *topology = pool->topology;
    cpu_set_t mask[MOST_CPUS / CPU_SETSIZE];
    if (topology->synthetic || sched_getaffinity(0, sizeof mask, mask))
        return NULL;
    const struct cpu *found = NULL;
    uint32_t count = 0;
    for (const struct cpu *cpu = topology->cpus; cpu < topology->cpus + topology->cpu_count;
         cpu++) {
        if (!CPU_ISSET_S(cpu->os_index, sizeof mask, mask))
            continue;
        count++;
        if (!found || cpu_pool_use(pool, found)->taken)
            found = cpu;
    }
    return count < topology->cpu_count ? found : NULL;
}

static int by_order(const void *left, const void *right)
{
    const uint32_t a = (*(const struct cpu *const *)left)->order;
    const uint32_t b = (*(const struct cpu *const *)right)->order;
    return (a > b) - (a < b);
}

void cpus_sort(const struct cpu **cpus, uint32_t count)
{
    qsort(cpus, count, sizeof(const struct cpu *), by_order);
}
