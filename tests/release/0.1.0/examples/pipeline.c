/* Producers pass numbers through a PIM-managed queue to consumers, which keep their squares. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { PAIRS = 4, NUMBERS_EACH = 250 };

static pim_queue *queue;
static pim_set *squares;

static void produce(unsigned index, void *arg)
{
    (void)arg;
    for (uint64_t i = 0; i < NUMBERS_EACH; i++)
        pim_queue_push(queue, i * PAIRS + index);
}

static void consume(unsigned index, void *arg)
{
    (void)index;
    (void)arg;
    for (int taken = 0; taken < NUMBERS_EACH;) {
        uint64_t number;
        if (pim_queue_pop(queue, &number) == 1) {
            pim_set_add(squares, number * number % 1000);
            taken++;
        }
    }
}

int main(void)
{
    pim_machine *machine = pim_open("preset=vault queue.segment_length=100 skiplist.partitions=4");
    if (!machine || !(queue = pim_queue_new(machine)) ||
        !(squares = pim_skiplist_new(machine, 0, 999)) ||
        pim_spawn(machine, PIM_HOST, PAIRS, produce, NULL) ||
        pim_spawn(machine, PIM_HOST, PAIRS, consume, NULL) || pim_run(machine)) {
        fprintf(stderr, "%s\n", pim_last_error());
        return 1;
    }
    printf("%lld different last three digits, after %.0f ns\n", (long long)pim_set_size(squares),
           pim_model_ns(machine));
    pim_close(machine);
    return 0;
}
