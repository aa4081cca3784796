/* What is freed really comes back, to the machine and to the kernel. */
#include "tests/free/common.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MB = 1 << 20, SLOTS = 8, WARM_UP_ROUNDS = 1100 /* By then handles are being reused. */ };

static double resident_mb(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (CHECK(file)) {
        CHECK(fgets(line, sizeof line, file));
        (void)fclose(file);
    }
    const double pages = strtod(line + strcspn(line, " "), NULL);
    return pages * (double)sysconf(_SC_PAGESIZE) / MB;
}

/* Takes a block of the size asked for, and leaves it for pim_service_free(). */
static void hoard(pim_vault *vault, void *state, const pim_message *request)
{
    char *block = pim_vault_alloc(vault, request->word[0]);
    (void)state;
    CHECK(block);
    if (block)
        block[0] = block[request->word[0] - 1] = 1;
    pim_vault_reply(vault, request->reply_to, request);
}

struct belongings {
    char *block;
    pim_service *service;
    pim_set *set;
    pim_queue *queue;
};

static void give_back(pim_machine *machine, const struct belongings *it)
{
    CHECK(!pim_free(machine, it->block) && !pim_service_free(it->service) &&
          !pim_set_free(it->set) && !pim_queue_free(it->queue));
}

static struct belongings acquire(pim_machine *machine, unsigned round, size_t bytes)
{
    const struct belongings it = {
        pim_alloc(machine, 0, bytes), pim_service_new(machine, 0, hoard, bytes % 4096),
        round % 2 ? pim_list_new(machine) : pim_skiplist_new(machine, 0, 4),
        pim_queue_new(machine)};
    CHECK(it.block);
    if (it.block)
        it.block[0] = it.block[bytes - 1] = 1;
    CHECK(!pim_service_call(it.service, &(pim_message){.word = {bytes}}));
    CHECK(pim_set_add(it.set, round % 5) == 1 && !pim_queue_push(it.queue, round));
    return it;
}

/* Every other size is larger than all before it, so blocks of one size could never serve it. */
static void churn(unsigned index, void *machine)
{
    const unsigned rounds = WARM_UP_ROUNDS + scaled(1000);
    struct belongings slots[SLOTS] = {0};
    uint64_t random = index;
    double warm_mb = 0;
    for (unsigned round = 0; round < rounds; round++) {
        struct belongings *slot = &slots[pim_random_below(&random, SLOTS)];
        const size_t growing = (size_t)((uint64_t)round * (MB / 8) / rounds);
        give_back(machine, slot);
        *slot = acquire(machine, round, 1 + (round % 2 ? growing : random_size(&random, 16)));
        warm_mb = round == WARM_UP_ROUNDS ? resident_mb() : warm_mb;
    }
    printf("%.1f MB after %d rounds, and %.1f MB after %u\n", warm_mb, WARM_UP_ROUNDS,
           resident_mb(), rounds);
    CHECK(resident_mb() < warm_mb + 6);
}

static void a_long_life_stays_flat(void **clock)
{
    pim_machine *machine = open_machine(clock, "vaults=2 vault.memory_mb=3 unit.memory_mb=3");
    run_cores(machine, PIM_HOST, 1, churn, machine);
    close_machine(machine);
}

static void blocks_return_to_the_kernel(void **clock)
{
    enum { TOTAL = 32 * MB, SMALL = 4096 };
    pim_machine *machine = open_machine(clock, "%s", "");
    for (size_t bytes = SMALL; bytes <= TOTAL; bytes *= TOTAL / SMALL) {
        char *first = memset(pim_alloc(machine, 0, bytes), 1, bytes);
        for (size_t taken = bytes; taken < TOTAL; taken += bytes)
            memset(pim_alloc(machine, 0, bytes), 1, bytes);
        assert_non_null(pim_alloc(machine, 0, TOTAL + 1)); /* The others are not at the top. */
        const double full_mb = resident_mb();
        for (size_t offset = 0; offset < TOTAL; offset += bytes)
            assert_int_equal(pim_free(machine, first + offset), 0);
        assert_true(resident_mb() < full_mb - 28);
    }
    assert_true(is_filled_with(pim_alloc(machine, 0, TOTAL), TOTAL, 0));
    close_machine(machine);
}

static void so_do_the_nodes_of_a_structure(void **clock)
{
    enum { COUNT = MB };
    pim_machine *machine = open_machine(clock, "vaults=1");
    pim_queue *queue = pim_queue_new(machine);
    const uint64_t *values = pim_alloc(machine, 0, COUNT * sizeof *values);
    assert_int_equal(pim_queue_load(queue, values, COUNT), 0);
    const double full_mb = resident_mb();
    assert_int_equal(pim_queue_free(queue), 0);
    assert_true(resident_mb() < full_mb - 28);
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(a_long_life_stays_flat, virtual),
        ON_NATIVE_CLOCKS(a_long_life_stays_flat),
        ON(blocks_return_to_the_kernel, virtual),
        ON(so_do_the_nodes_of_a_structure, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
