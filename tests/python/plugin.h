/* What plugin.c exports. */
#ifndef PIMRT_TESTS_PYTHON_PLUGIN_H
#define PIMRT_TESTS_PYTHON_PLUGIN_H

#include <stdint.h>

/* Has @p cores add their indices to a set. @return Its size, or a negative number on failure. */
int64_t plugin_count_cores(const char *settings, unsigned cores);

#endif
