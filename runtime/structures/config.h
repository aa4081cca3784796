/* The settings of the PIM-managed structures. */
#ifndef PIMRT_RUNTIME_STRUCTURES_CONFIG_H
#define PIMRT_RUNTIME_STRUCTURES_CONFIG_H

#include <stdbool.h>

#include "emu/engine/table.h"

struct structures_config {
    bool list_combining;
};

extern const struct setting structures_settings[];

#endif
