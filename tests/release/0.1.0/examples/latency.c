/* What a load costs from one NDP core to the memory of each unit. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { UNITS = 4 };

static void probe(unsigned index, void *machine)
{
    (void)index;
    for (unsigned unit = 0; unit < UNITS; unit++) {
        const uint64_t *word = pim_alloc(machine, unit, sizeof *word);
        const double start_ns = pim_now_ns();
        pim_load(word);
        printf("unit %d to unit %u: %.1f ns\n", pim_core_unit(), unit, pim_now_ns() - start_ns);
    }
}

int main(void)
{
    pim_machine *machine = pim_open("preset=ndp");
    if (!machine || pim_spawn(machine, PIM_NDP, 1, probe, machine) || pim_run(machine)) {
        fprintf(stderr, "%s\n", pim_last_error());
        return 1;
    }
    pim_close(machine);
    return 0;
}
