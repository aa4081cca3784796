#include "tests/random/promises.h"

#include <string.h>

#include "tests/support/support.h"

static const struct {
    const char *setting, *model;
    unsigned needs;
} models[] = {
    {"order.model", "none", NEEDS_FENCES},
    {"bulk.model", "scope", NEEDS_BULK_FENCES},
    {"bulk.model", "scope-relaxed", NEEDS_BULK_FENCES | NEEDS_SCOPE_FENCES},
    {"bulk.model", "uncacheable", NEEDS_BULK_FENCES},
    {"bulk.model", "sw-flush", NEEDS_BULK_FENCES | NEEDS_FLUSHES},
    {"bulk.model", "naive", NEEDS_BULK_FENCES | NEEDS_LUCK},
};

unsigned needs_of(const pim_machine *machine)
{
    unsigned needs = 0;
    for (size_t i = 0; i < sizeof models / sizeof *models; i++)
        needs |= setting_is(machine, models[i].setting, models[i].model) ? models[i].needs : 0;
    return needs;
}

static pim_setting_info setting_of(const pim_machine *machine, const char *name)
{
    pim_setting_info info = {0};
    assert_int_equal(pim_setting(machine, name, &info), 0);
    return info;
}

unsigned integer_setting(const pim_machine *machine, const char *name)
{
    return (unsigned)setting_of(machine, name).integer;
}

bool setting_is(const pim_machine *machine, const char *name, const char *word)
{
    return !strcmp(setting_of(machine, name).word, word);
}
