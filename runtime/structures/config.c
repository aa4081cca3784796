#include "runtime/structures/config.h"

#define AT(field) offsetof(struct structures_config, field)

const struct setting structures_settings[] = {
    {"list.combining", SETTING_SWITCH, AT(list_combining), "on", 0, 0, NULL,
     "A list's vault core serves all waiting requests in one traversal"},
    {0},
};
