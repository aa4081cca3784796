#include "bench/reproduce/experiment.h"

#include <stdio.h>
#include <string.h>

static size_t value_count(const struct axis *axis)
{
    size_t count = 0;
    while (count < MOST_VALUES && axis->values[count])
        count++;
    return count;
}

size_t experiment_axis(const struct experiment *experiment, const char *name)
{
    for (size_t i = 0; i < MOST_AXES && experiment->axes[i]; i++)
        if (!strcmp(experiment->axes[i]->name, name))
            return i;
    return MOST_AXES;
}

void axis_label(const struct axis *axis, size_t value, char label[LABEL_BYTES])
{
    const char *text = axis->values[value];
    (void)snprintf(label, LABEL_BYTES, "%.*s", (int)strcspn(text, ":"), text);
}

struct selection selection_of_all(const struct experiment *experiment, enum input_size size)
{
    struct selection all;
    for (size_t i = 0; i < MOST_AXES; i++) {
        const struct axis *axis = experiment->axes[i];
        const size_t count =
            axis ? value_count(axis) - (size == SIZE_FULL ? 0 : axis->only_full) : 1;
        all.values[i] = (UINT32_C(1) << count) - 1;
    }
    return all;
}

static uint32_t value_bit(const struct axis *axis, const char *wanted)
{
    for (size_t value = 0; value < value_count(axis); value++) {
        char label[LABEL_BYTES];
        axis_label(axis, value, label);
        if (!strcmp(label, wanted))
            return UINT32_C(1) << value;
    }
    return 0;
}

bool selection_set(struct selection *selection, const struct experiment *experiment,
                   const char *terms)
{
    char copy[COMMAND_BYTES];
    (void)snprintf(copy, sizeof copy, "%s", terms ? terms : "");
    for (char *rest = terms ? copy : NULL, *term; (term = strsep(&rest, " "));) {
        const size_t axis = experiment_axis(experiment, strsep(&term, "="));
        if (axis == MOST_AXES || !term)
            return false;
        selection->values[axis] = 0;
        while (term) {
            const uint32_t bit = value_bit(experiment->axes[axis], strsep(&term, "|"));
            if (!bit)
                return false;
            selection->values[axis] |= bit;
        }
    }
    return true;
}

bool cell_next(const struct experiment *experiment, struct cell *cell)
{
    for (size_t i = 0; i < MOST_AXES && experiment->axes[i]; i++) {
        if (++cell->at[i] < value_count(experiment->axes[i]))
            return true;
        cell->at[i] = 0;
    }
    return false;
}

bool selection_has(const struct selection *selection, const struct cell *cell)
{
    for (size_t i = 0; i < MOST_AXES; i++)
        if (!(selection->values[i] >> cell->at[i] & 1))
            return false;
    return true;
}

/* @return Whether @p text had "{name}", and had room for @p words instead. */
static bool fill_in(char text[COMMAND_BYTES], const char *name, const char *words)
{
    char blank[LABEL_BYTES], filled[COMMAND_BYTES];
    const int length = snprintf(blank, sizeof blank, "{%s}", name);
    const char *at = strstr(text, blank);
    if (!at)
        return false;
    /* An empty value takes its space along. */
    const int before = (int)(at - text) - (!*words && at > text);
    if (snprintf(filled, sizeof filled, "%.*s%s%s", before, text, words, at + length) >=
        COMMAND_BYTES)
        return false;
    memcpy(text, filled, sizeof filled);
    return true;
}

bool cell_command(const struct experiment *experiment, const struct cell *cell,
                  enum input_size size, struct cell_command *command)
{
    *command = (struct cell_command){0};
    if (snprintf(command->words, COMMAND_BYTES, "%s", experiment->command) >= COMMAND_BYTES)
        return false;
    for (size_t i = 0; i < MOST_AXES && experiment->axes[i]; i++) {
        const char *value = experiment->axes[i]->values[cell->at[i]], *colon = strchr(value, ':');
        if (!fill_in(command->words, experiment->axes[i]->name, colon ? colon + 1 : value))
            return false;
    }
    for (const struct experiment_input *input = experiment_inputs; input->name; input++)
        if (!command->input && fill_in(command->words, input->name, input->sizes[size].words))
            command->input = input;
    return !strchr(command->words, '{');
}
