#include "emu/engine/host/quota.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "emu/engine/host/tasks.h"

/* Reads number @p index of a file. A word such as "max" gives 0, as does a missing file. */
static long long number_in(const char *folder, const char *name, int index)
{
    char path[PATH_MAX], text[64], *rest = text;
    long long number = 0;
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path ||
        !read_kernel_file(path, text, sizeof text))
        return 0;
    for (int i = 0; i <= index; i++)
        number = strtoll(rest, &rest, 10);
    return number;
}

/* A group has the least quota of itself and those above it, as far as they can be seen. */
static uint32_t least_above(const char *root, const char *mount, const char *group, bool unified)
{
    char folder[PATH_MAX];
    const size_t top = strlen(root) + strlen(mount);
    uint32_t least = UINT32_MAX;
    if (snprintf(folder, sizeof folder, "%s%s%s", root, mount, group) >= (int)sizeof folder)
        return least;
    for (char *end = folder + strlen(folder); end; end = strrchr(folder + top, '/')) {
        *end = '\0';
        const long long quota = number_in(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
        const long long period =
            unified ? number_in(folder, "cpu.max", 1) : number_in(folder, "cpu.cfs_period_us", 0);
        if (quota > 0 && period > 0 && quota / period < least)
            least = quota < period ? 1 : (uint32_t)(quota / period);
    }
    return least;
}

static bool lists_cpu(char *controllers)
{
    char *rest;
    for (const char *name = strtok_r(controllers, ",", &rest); name;
         name = strtok_r(NULL, ",", &rest))
        if (!strcmp(name, "cpu"))
            return true;
    return false;
}

uint32_t quota_cpus(const char *root)
{
    char path[PATH_MAX], text[4096], *rest;
    uint32_t least = UINT32_MAX;
    (void)snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
    if (!read_kernel_file(path, text, sizeof text))
        return least;
    /* Each line is ID:CONTROLLERS:GROUP. Version 2 has one, with no controllers. */
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        const bool unified = !*controllers;
        const uint32_t cpus =
            unified || lists_cpu(controllers)
                ? least_above(root, unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu", group,
                              unified)
                : UINT32_MAX;
        least = cpus < least ? cpus : least;
    }
    return least;
}
