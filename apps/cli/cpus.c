#include "apps/cli/cpus.h"

#include <errno.h>
#include <fcntl.h>
#include <hwloc.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "apps/cli/process.h"

/* In the lock file, byte N stands for CPU N, and the bytes from QUEUES on for lines of waiters. */
enum { MOST_CPUS = 8192, QUEUES = MOST_CPUS, RETRY_US = 10000 };

typedef cpu_set_t cpu_mask[MOST_CPUS / CPU_SETSIZE];

struct cpu_list {
    uint32_t count;
    uint32_t at[MOST_CPUS];
};

uint32_t cpus_allowed(void)
{
    cpu_mask mask;
    return sched_getaffinity(0, sizeof mask, mask) ? 1 : (uint32_t)CPU_COUNT_S(sizeof mask, mask);
}

static void move_to_list(cpu_mask mask, uint32_t cpu, struct cpu_list *list)
{
    if (CPU_ISSET_S(cpu, sizeof(cpu_mask), mask)) {
        CPU_CLR_S(cpu, sizeof(cpu_mask), mask);
        list->at[list->count++] = cpu;
    }
}

/* In hwloc's order, so that a slot gets the threads of one core and the cores of one node. */
static bool list_allowed(struct cpu_list *list)
{
    cpu_mask mask;
    hwloc_topology_t topology;
    if (sched_getaffinity(0, sizeof mask, mask) || hwloc_topology_init(&topology))
        return false;
    hwloc_topology_set_flags(topology, HWLOC_TOPOLOGY_FLAG_DONT_CHANGE_BINDING);
    if (!hwloc_topology_load(topology))
        for (hwloc_obj_t unit = NULL;
             (unit = hwloc_get_next_obj_by_type(topology, HWLOC_OBJ_PU, unit));)
            move_to_list(mask, unit->os_index, list);
    hwloc_topology_destroy(topology);
    for (uint32_t cpu = 0; cpu < MOST_CPUS; cpu++)
        move_to_list(mask, cpu, list);
    return list->count > 0;
}

static bool lock_bytes(int locks, int how, short type, uint32_t first, uint32_t count)
{
    return !fcntl(locks, how, &(struct flock){.l_type = type, .l_start = first, .l_len = count});
}

/* Takes all of the CPUs or none. On failure errno is EAGAIN if another job holds one. */
static bool take(int locks, const uint32_t *cpus, uint32_t count)
{
    cpu_mask mask = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (!lock_bytes(locks, F_SETLK, F_WRLCK, cpus[i], 1)) {
            const int cause = errno == EACCES ? EAGAIN : errno;
            lock_bytes(locks, F_SETLK, F_UNLCK, 0, MOST_CPUS);
            errno = cause;
            return false;
        }
        CPU_SET_S(cpus[i], sizeof mask, mask);
    }
    /* Where pinning is refused, the locks still keep the number of jobs down. */
    (void)sched_setaffinity(0, sizeof mask, mask);
    return true;
}

static bool take_slot(int locks, uint32_t slots)
{
    struct cpu_list list = {0};
    if (!list_allowed(&list))
        return false;
    if (slots == SLOT_FOR_EACH_CPU || slots > list.count)
        slots = list.count;
    const uint32_t width = list.count / slots, queue = QUEUES + list.at[0];
    /* One waiter looks at a time, or jobs that want one CPU could starve one that wants all. */
    if (!lock_bytes(locks, F_SETLKW, F_WRLCK, queue, 1))
        return false;
    for (;; usleep(RETRY_US)) {
        /* Even slots go first, since neighbours may be threads of one core. */
        for (uint32_t parity = 0; parity < 2; parity++) {
            for (uint32_t slot = parity; slot < slots; slot += 2) {
                if (take(locks, &list.at[slot * width], width))
                    return lock_bytes(locks, F_SETLK, F_UNLCK, queue, 1);
                if (errno != EAGAIN)
                    return false;
            }
        }
    }
}

char *cpus_claim(uint32_t slots)
{
    /* Hosts may share the folder. */
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    char *path = formatted("%s/pimrt-cpus-%s-%u", scratch_folder(), host, geteuid());
    /* It stays open: the kernel drops the locks when the process ends, however it ends. */
    const int locks = open(path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, S_IRUSR | S_IWUSR);
    char *failure = locks >= 0 && take_slot(locks, slots)
                        ? NULL
                        : formatted("cannot claim CPUs through %s: %s", path, strerror(errno));
    free(path);
    return failure;
}
