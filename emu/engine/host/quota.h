/* The CPU time that the process's control groups allow it, as in a container with --cpus. */
#ifndef PIMRT_EMU_ENGINE_HOST_QUOTA_H
#define PIMRT_EMU_ENGINE_HOST_QUOTA_H

#include <stdint.h>

/*
 * How many whole CPUs it may keep busy: at least 1, and UINT32_MAX with no quota. It reads /proc
 * and /sys below @p root, which is "" for the real ones.
 */
uint32_t quota_cpus(const char *root);

#endif
