/* Eight host cores sieve the primes below 100 in a PIM-managed list. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { CORES = 8, LIMIT = 100 };

static void fill(unsigned index, void *list)
{
    for (uint64_t number = 2 + index; number < LIMIT; number += CORES)
        pim_set_add(list, number);
}

static void strike_multiples(unsigned index, void *list)
{
    const uint64_t factor = 2 + index;
    for (uint64_t number = factor * factor; number < LIMIT; number += factor)
        pim_set_remove(list, number);
}

static int print_key(uint64_t key, void *arg)
{
    (void)arg;
    printf("%llu ", (unsigned long long)key);
    return 0;
}

int main(void)
{
    pim_machine *machine = pim_open("preset=vault");
    pim_set *list = machine ? pim_list_new(machine) : NULL;
    if (!list || pim_spawn(machine, PIM_HOST, CORES, fill, list) || pim_run(machine) ||
        pim_spawn(machine, PIM_HOST, CORES, strike_multiples, list) || pim_run(machine)) {
        fprintf(stderr, "%s\n", pim_last_error());
        return 1;
    }
    pim_set_each(list, print_key, NULL);
    printf("after %.0f ns\n", pim_model_ns(machine));
    pim_close(machine);
    return 0;
}
