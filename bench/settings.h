/* A machine's settings, by names that must exist. */
#ifndef PIMRT_BENCH_SETTINGS_H
#define PIMRT_BENCH_SETTINGS_H

#include <pimrt/pimrt.h>
#include <stdbool.h>

double setting_number(const pim_machine *machine, const char *name);
const char *setting_word(const pim_machine *machine, const char *name);
bool setting_on(const pim_machine *machine, const char *name);
uint64_t setting_seed(const pim_machine *machine);

/* Whether latency passes on @p machine: under the virtual clock, or with inject=on. */
bool machine_injects(const pim_machine *machine);

#endif
