/* The rows in which each part of the machine declares its settings, once. */
#ifndef PIMRT_EMU_ENGINE_SETTING_H
#define PIMRT_EMU_ENGINE_SETTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum setting_type {
    SETTING_COUNT,        /* uint32_t */
    SETTING_WIDE,         /* uint64_t, any value that JSON readers take as a signed integer */
    SETTING_REAL,         /* double */
    SETTING_REAL_OR_AUTO, /* double, 0 for "auto" */
    SETTING_SWITCH,       /* bool */
    SETTING_CHOICE,       /* an enum, numbered as the choices are */
    SETTING_TEXT,         /* char[SETTING_TEXT_BYTES] */
};

enum { SETTING_TEXT_BYTES = 1024 };

struct setting {
    const char *name; /* NULL ends a table. */
    enum setting_type type;
    size_t offset; /* Of the value, in the part's own configuration. */
    const char *default_text;
    double min, max;
    const char *const *choices; /* Ended by NULL. */
    const char *help;
};

#endif
