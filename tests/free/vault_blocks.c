/* pim_vault_free(), and the blocks that go with a service. */
#include "tests/free/common.h"

#include <string.h>

enum { CORES = 4, SLOTS = 48, OWNERS = 3 };

enum fault { TWICE, TWICE_APART, TWICE_LARGE, INTERIOR, SMALLER, LARGER, NEVER_TAKEN, FAULTS };

static void free_wrongly(pim_vault *vault, void *state, const pim_message *request)
{
    const enum fault fault = *(const enum fault *)state;
    const size_t bytes = fault == TWICE_LARGE ? 100000 : 40;
    char *block = pim_vault_alloc(vault, bytes), *other = pim_vault_alloc(vault, bytes);
    if (fault == TWICE || fault == TWICE_APART || fault == TWICE_LARGE)
        pim_vault_free(vault, block, bytes);
    if (fault == TWICE_APART)
        pim_vault_free(vault, other, bytes);
    block += fault == INTERIOR ? 16 : fault == NEVER_TAKEN ? 4096 : 0;
    pim_vault_free(vault, block, bytes - (fault == SMALLER) + (fault == LARGER));
    pim_vault_reply(vault, request->reply_to, request);
}

static void call_once(unsigned index, void *service)
{
    pim_service_call(service, &(pim_message){.word = {index}});
}

static void a_wrong_free_ends_the_run(void **clock)
{
    static const char *const errors[FAULTS] = {
        [TWICE] = "pim_vault_free on vault 2: that block is already freed",
        [TWICE_APART] = "already freed",
        [TWICE_LARGE] = "already freed",
        [INTERIOR] = "is 16 bytes inside a block",
        [SMALLER] = "that block has 40 bytes, not 39",
        [LARGER] = "that block has 40 bytes, not 41",
        [NEVER_TAKEN] = "not from this vault",
    };
    for (enum fault fault = TWICE; fault < FAULTS; fault++) {
        pim_machine *machine = open_machine(clock, "preset=vault");
        pim_service *service = pim_service_new(machine, 2, free_wrongly, sizeof fault);
        *(enum fault *)pim_service_state(service) = fault;
        assert_int_equal(pim_spawn(machine, PIM_HOST, 1, call_once, service), 0);
        assert_int_equal(pim_run(machine), PIM_EMISUSE);
        assert_error(errors[fault]);
        close_machine(machine);
    }
}

/* One core's blocks. Its services take turns on them, so one often frees what another took. */
struct shelf {
    uint64_t random;
    struct slot {
        void *block;
        size_t bytes;
        uint64_t owner;
    } slots[SLOTS];
};

enum { WORD_SHELF, WORD_OWNER, WORD_MARK };

static void rearrange(pim_vault *vault, void *state, const pim_message *request)
{
    struct shelf *shelf = (struct shelf *)(uintptr_t)request->word[WORD_SHELF];
    (void)state;
    for (int step = 0; step < 8; step++) {
        const uint32_t i = pim_random_below(&shelf->random, SLOTS);
        const unsigned char mark = (unsigned char)(request->word[WORD_MARK] + i);
        struct slot *slot = &shelf->slots[i];
        if (slot->block) {
            CHECK(is_filled_with(slot->block, slot->bytes, mark));
            pim_vault_free(vault, slot->block, slot->bytes);
            slot->block = NULL;
            continue;
        }
        const size_t bytes = random_size(&shelf->random, 12);
        *slot = (struct slot){pim_vault_alloc(vault, bytes), bytes, request->word[WORD_OWNER]};
        if (CHECK(slot->block && (uintptr_t)slot->block % 16 == 0)) {
            CHECK(is_filled_with(slot->block, bytes, 0));
            memset(slot->block, mark, bytes);
        }
    }
    pim_vault_reply(vault, request->reply_to, request);
}

static void use_and_replace_services(unsigned index, void *machine)
{
    struct shelf shelf = {.random = index};
    pim_service *services[OWNERS] = {0};
    for (unsigned step = 0; step < scaled(300); step++) {
        const uint32_t owner = pim_random_below(&shelf.random, OWNERS);
        if (!services[owner])
            services[owner] = pim_service_new(machine, 0, rearrange, 0);
        pim_message message = {.word = {(uintptr_t)&shelf, owner, 1 + index * SLOTS}};
        CHECK(!pim_service_call(services[owner], &message));
        if (pim_random_below(&shelf.random, 10))
            continue;
        CHECK(!pim_service_free(services[owner]));
        services[owner] = NULL;
        for (struct slot *slot = shelf.slots; slot < shelf.slots + SLOTS; slot++)
            slot->block = slot->owner == owner ? NULL : slot->block;
    }
    for (size_t owner = 0; owner < OWNERS; owner++)
        CHECK(!pim_service_free(services[owner]));
}

static void a_service_takes_its_own_blocks_along_and_no_others(void **clock)
{
    pim_machine *machine = open_machine(clock, "vault.memory_mb=1");
    run_cores(machine, PIM_HOST, CORES, use_and_replace_services, machine);
    assert_vaults_are_empty(machine, 1);
    close_machine(machine);
}

/* Fills the vault with blocks of each size in turn. */
static int fill_and_empty(pim_vault *vault, void *state, void *arg)
{
    (void)state;
    (void)arg;
    for (size_t bytes = 16; bytes <= 1 << 20; bytes *= 2) {
        void **newest = NULL;
        size_t count = 0;
        for (void **block; (block = pim_vault_alloc(vault, bytes)); newest = block, count++)
            *block = newest;
        CHECK(count * bytes == 1 << 20);
        while (newest) {
            void **older = *newest;
            pim_vault_free(vault, newest, bytes);
            newest = older;
        }
    }
    return 0;
}

static void small_blocks_merge_into_large_ones(void **clock)
{
    pim_machine *machine = open_machine(clock, "vault.memory_mb=1");
    assert_int_equal(pim_service_visit(pim_service_new(machine, 0, echo, 0), fill_and_empty, NULL),
                     0);
    assert_near(stat_of(machine, "vault.most_bytes"), 1 << 20, 0);
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(a_wrong_free_ends_the_run),
        ON_ALL_CLOCKS(a_service_takes_its_own_blocks_along_and_no_others),
        ON(small_blocks_merge_into_large_ones, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
