#include "apps/cli/format.h"

#include <math.h>
#include <stdio.h>

static const char *format_scaled(double value, const char *const *units, char text[QUANTITY_BYTES])
{
    if (!(value > 0 && isfinite(value)))
        return "-";
    for (; value >= 999.5 && units[1]; units++)
        value /= 1000;
    (void)snprintf(text, QUANTITY_BYTES, "%.*f%s", (value < 99.95) + (value < 9.995), value,
                   *units);
    return text;
}

const char *format_quantity(double value, char text[QUANTITY_BYTES])
{
    static const char *const units[] = {"", " k", " M", " G", NULL};
    return format_scaled(value, units, text);
}

const char *format_time(double ns, char text[QUANTITY_BYTES])
{
    static const char *const units[] = {" ns", " us", " ms", " s", NULL};
    return format_scaled(ns, units, text);
}
