/* A plug-in that links the shared library, for loader.c. */
#include <pimrt/pimrt.h>
#include <stdio.h>

#include "tests/python/plugin.h"

static void add_index(unsigned index, void *set)
{
    pim_set_add(set, index);
}

int64_t plugin_count_cores(const char *settings, unsigned cores)
{
    pim_machine *machine = pim_open(settings);
    pim_set *set = machine ? pim_skiplist_new(machine, 0, cores) : NULL;
    const bool ran =
        set && !pim_spawn(machine, PIM_HOST, cores, add_index, set) && !pim_run(machine);
    const int64_t count = ran ? pim_set_size(set) : -1;
    if (count < 0)
        (void)fprintf(stderr, "%s\n", pim_last_error());
    pim_close(machine);
    return count;
}
