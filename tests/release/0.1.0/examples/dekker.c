/* Dekker's mutual exclusion breaks under TSO, where a load may pass a store. A fence mends it. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { ROUNDS = 500 };

static uint64_t *wants[2], *turn, *counter;
static bool fenced;

static void announce(unsigned me)
{
    pim_store(wants[me], 1);
    if (fenced)
        pim_fence();
}

static void count(unsigned me, void *arg)
{
    (void)arg;
    for (int round = 0; round < ROUNDS; round++) {
        for (announce(me); pim_load(wants[!me]);) {
            if (pim_load(turn) != me) {
                pim_store(wants[me], 0);
                while (pim_load(turn) != me && pim_load(wants[!me]))
                    ;
                announce(me);
            }
        }
        pim_store(counter, pim_load(counter) + 1);
        pim_store(turn, !me);
        pim_store(wants[me], 0);
    }
}

int main(void)
{
    pim_machine *machine = pim_open("preset=ndp order.model=tso");
    uint64_t *words = machine ? pim_alloc(machine, 0, 4 * sizeof *words) : NULL;
    for (int run = 0; words && run < 2; run++) {
        wants[0] = &words[0], wants[1] = &words[1], turn = &words[2], counter = &words[3];
        *counter = 0;
        fenced = run;
        if (pim_spawn(machine, PIM_NDP, 2, count, NULL) || pim_run(machine))
            break;
        printf("%s the fence, %d increments give %llu\n", fenced ? "with" : "without", 2 * ROUNDS,
               (unsigned long long)*counter);
    }
    const bool failed = *pim_last_error();
    if (failed)
        fprintf(stderr, "%s\n", pim_last_error());
    pim_close(machine);
    return failed;
}
