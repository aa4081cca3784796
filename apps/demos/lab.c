#include "apps/demos/lab.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool lab_fail(struct lab *lab, int error, const char *format, ...)
{
    if (lab->error)
        return false;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(lab->message, sizeof lab->message, format, arguments);
    va_end(arguments);
    lab->error = error;
    return false;
}

bool lab_check(struct lab *lab, int result)
{
    return result >= 0 || lab_fail(lab, result, "%s", pim_last_error());
}

bool lab_has(struct lab *lab, const void *pointer)
{
    return pointer || lab_fail(lab, PIM_ENOMEM, "out of memory");
}

static bool is_in_force(struct lab *lab, const pim_machine *machine, const char *requires)
{
    char key[64], value[64];
    for (int used; sscanf(requires, " %63[^=]=%63s%n", key, value, &used) == 2; requires += used) {
        pim_setting_info info;
        if (!lab_check(lab, pim_setting(machine, key, &info)))
            return false;
        if (info.kind == PIM_SETTING_WORD ? strcmp(info.word, value) != 0
                                          : info.integer != strtoll(value, NULL, 10))
            return lab_fail(lab, PIM_EINVAL,
                            "the lesson must choose %s itself; take it out of PIMRT_SETTINGS", key);
    }
    return true;
}

pim_machine *lab_open(struct lab *lab, const char *defaults, const char *requires)
{
    pim_machine *machine = lab->error ? NULL : lab->open(lab->options, defaults, requires);
    if (machine && is_in_force(lab, machine, requires))
        return machine;
    lab->error = lab->error ? lab->error : PIM_EINVAL;
    pim_close(machine);
    return NULL;
}
