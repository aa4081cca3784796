#include "tests/support/litmus.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 8 };

pim_litmus *litmus_of(const char *head, const char *threads, const char *tail)
{
    const char *at[MOST_THREADS] = {threads};
    size_t count = 1, length;
    while (count < MOST_THREADS && (at[count] = strchr(at[count - 1], '|')))
        at[count++]++;
    char *text;
    FILE *file = open_memstream(&text, &length);
    assert_non_null(file);
    fprintf(file, "%s\n", head);
    for (size_t i = 0; i < count; i++)
        fprintf(file, "P%zu %s", i, i + 1 < count ? "| " : ";\n");
    for (bool more = true; more;) {
        more = false;
        for (size_t i = 0; i < count; i++) {
            const size_t cell = strcspn(at[i], ";|");
            fprintf(file, "%.*s %s", (int)cell, at[i], i + 1 < count ? "| " : ";\n");
            more |= at[i][cell] == ';';
            at[i] += cell + (at[i][cell] == ';');
        }
    }
    fprintf(file, "%s\n", tail);
    fclose(file);
    pim_litmus *test = pim_litmus_parse("test", text);
    free(text);
    return test;
}

pim_litmus_outcome litmus_explored(const pim_litmus *test, const char *settings)
{
    pim_machine *machine = open_machine((void *[]){virtual_clock}, "%s", settings);
    pim_litmus_outcome outcome = {0};
    if (!test || pim_litmus_explore(test, machine, &(pim_litmus_search){1000000, 32}, &outcome))
        fail_msg("%s", pim_last_error());
    close_machine(machine);
    return outcome;
}

pim_litmus_outcome litmus_sampled(const pim_litmus *test, void **clock, const char *settings,
                                  uint64_t runs)
{
    pim_machine *machine = open_machine(clock, "unit.cores=1 %s", settings);
    pim_litmus_outcome outcome = {0};
    if (!test || pim_litmus_sample(test, machine, runs, &outcome))
        fail_msg("%s", pim_last_error());
    close_machine(machine);
    return outcome;
}

const char *litmus_stray(const pim_litmus_outcome *part, const pim_litmus_outcome *whole)
{
    for (size_t i = 0; i < part->count; i++) {
        size_t j = 0;
        while (j < whole->count && strcmp(part->states[i].text, whole->states[j].text) != 0)
            j++;
        if (j == whole->count)
            return part->states[i].text;
    }
    return NULL;
}

uint64_t litmus_positive(const pim_litmus_outcome *outcome)
{
    uint64_t count = 0;
    for (size_t i = 0; i < outcome->count; i++)
        count += outcome->states[i].satisfies ? outcome->states[i].count : 0;
    return count;
}
