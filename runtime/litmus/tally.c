#include "runtime/litmus/tally.h"

#include <stdlib.h>
#include <string.h>

#include "runtime/error.h"

struct tallied {
    int64_t values[MOST_OBSERVED];
    pim_litmus_state state;
};

static int compare(const int64_t *a, const int64_t *b, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

static bool insert(struct tally *tally, size_t at, struct tallied row,
                   const struct final_state *state)
{
    struct tallied *rows = tally->count & (tally->count - 1)
                               ? tally->rows
                               : reallocarray(tally->rows, 2 * tally->count + 1, sizeof row);
    tally->rows = rows ? rows : tally->rows;
    if (!rows || !(row.state.text = state_text(tally->test, state)))
        return false;
    row.state.satisfies = state_satisfies(tally->test, state);
    memmove(&rows[at + 1], &rows[at], (tally->count++ - at) * sizeof row);
    rows[at] = row;
    return true;
}

bool tally_add(struct tally *tally, const struct final_state *state)
{
    const pim_litmus *test = tally->test;
    struct tallied row = {0};
    if (tally->out_of_memory || !state_passes_filter(test, state))
        return false;
    for (uint32_t i = 0; i < test->observed_count; i++)
        row.values[i] = state_value(test, state, test->observed[i]);
    size_t low = 0;
    for (size_t high = tally->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (compare(tally->rows[middle].values, row.values, test->observed_count) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == tally->count || compare(tally->rows[low].values, row.values, test->observed_count))
        tally->out_of_memory = !insert(tally, low, row, state);
    if (tally->out_of_memory)
        return false;
    tally->rows[low].state.count++;
    return tally->rows[low].state.satisfies == (test->quantifier != FOR_ALL);
}

int tally_finish(struct tally *tally, pim_litmus_outcome *outcome)
{
    pim_litmus_state *states =
        outcome && !tally->out_of_memory ? calloc(tally->count + 1, sizeof *states) : NULL;
    for (size_t i = 0; i < tally->count; i++) {
        if (states)
            states[i] = tally->rows[i].state;
        else
            free(tally->rows[i].state.text);
    }
    free(tally->rows);
    if (!states)
        return outcome ? FAIL(PIM_ENOMEM, "%s: the host has no memory for the states",
                              tally->test->path)
                       : 0;
    outcome->states = states;
    outcome->count = tally->count;
    return 0;
}

void pim_litmus_outcome_free(pim_litmus_outcome *outcome)
{
    if (!outcome)
        return;
    for (size_t i = 0; i < outcome->count; i++)
        free(outcome->states[i].text);
    free(outcome->states);
    free(outcome->explanation);
    *outcome = (pim_litmus_outcome){0};
}
