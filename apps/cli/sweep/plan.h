/* What a sweep runs: a command, and the cross product of some keys' values. */
#ifndef PIMRT_APPS_CLI_SWEEP_PLAN_H
#define PIMRT_APPS_CLI_SWEEP_PLAN_H

#include "apps/cli/words.h"
#include "apps/json.h"

enum { MOST_AXES = 32, SWEEP_ID_BYTES = 17 };

enum axis_kind {
    AXIS_SETTING,
    AXIS_OPTION, /* --KEY=VALUE */
    AXIS_FLAG,   /* --KEY, where the value is "on". */
};

struct axis {
    char *key; /* Without dashes before it. */
    enum axis_kind kind;
    struct words values;
    bool numeric; /* Every value is a JSON number. */
};

struct plan {
    struct axis axes[MOST_AXES]; /* The last changes fastest. */
    size_t axis_count;
    size_t points;
    const char *program;
    char *const *arguments;
    bool is_pimrt;           /* As against a program that links the library. */
    bool native;             /* Some point may run under the native clock. */
    char id[SWEEP_ID_BYTES]; /* A hash of what the user asked for. */
};

/* Adds "KEY=a,b,c", as an option if KEY has dashes. @return NULL, or what is wrong with it. */
const char *plan_add_axis(struct plan *plan, const char *text);

/* Counts the points. @return false if there are over @p most. */
bool plan_count(struct plan *plan, size_t most);

/*
 * Sets the id, once the keys' kinds are known. Journals and Slurm's records carry it, so every
 * release must give a sweep the same one: no version, default or list of settings may enter it.
 */
void plan_identify(struct plan *plan);

void plan_free(struct plan *plan);

/* How many points in a row share a value of @p axis. */
size_t plan_stride(const struct plan *plan, size_t axis);

const char *plan_value(const struct plan *plan, size_t point, size_t axis);

/* Such as "threads=4 seed=1". The caller frees it. */
char *plan_label(const struct plan *plan, size_t point);

/* The program and its arguments at @p point. */
struct words plan_command(const struct plan *plan, size_t point);

/* Its PIMRT_SETTINGS. The caller frees them. */
char *plan_settings(const struct plan *plan, size_t point);

#endif
