#include "bench/settings.h"

#include <stdlib.h>
#include <string.h>

static pim_setting_info setting(const pim_machine *machine, const char *name)
{
    pim_setting_info info;
    if (pim_setting(machine, name, &info))
        abort();
    return info;
}

double setting_number(const pim_machine *machine, const char *name)
{
    return setting(machine, name).real;
}

const char *setting_word(const pim_machine *machine, const char *name)
{
    return setting(machine, name).word;
}

bool setting_on(const pim_machine *machine, const char *name)
{
    return !strcmp(setting_word(machine, name), "on");
}

uint64_t setting_seed(const pim_machine *machine)
{
    return (uint64_t)setting(machine, "seed").integer;
}

bool machine_injects(const pim_machine *machine)
{
    return !strcmp(setting_word(machine, "clock"), "virtual") || setting_on(machine, "inject");
}
