#include "tests/support/everything.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    HOSTS = 4,
    NDPS = 6,
    LOCKS = 3,
    SCOPES = 2 * HOSTS,
    KEYS = 64,
    HIGHEST_KEY = 1000000,
    TABLE_BYTES = 8192
};

static const pim_field count_field = {8, 40}, mark_field = {64, 32};

struct everything {
    pim_machine *machine;
    pim_set *sets[2];
    pim_queue *queue;
    pim_table *table;
    pim_service *adder;
    syncron_var *locks[LOCKS], *barrier, *items, *tickets;
    uint64_t *counters, *scratch;
    char *read_only;
    unsigned rounds;
    uint64_t done; /* Rounds of earlier runs. */
    _Atomic uint64_t pushed, popped;
    _Atomic bool refused, wrong;
};

static int made(struct everything *it, int result)
{
    it->refused |= result < 0;
    return result;
}

static void expect(struct everything *it, bool holds)
{
    it->wrong |= !holds;
}

static void add_up(pim_vault *vault, void *sum, const pim_message *message)
{
    *(uint64_t *)sum += message->word[0];
    pim_vault_charge(vault, 1);
    if (message->reply_to != PIM_NO_REPLY)
        pim_vault_reply(vault, message->reply_to, &(pim_message){.word = {*(uint64_t *)sum}});
}

/* Keys of its own, so that it knows each answer. Most crowd into one partition. */
static void use_structures(struct everything *it, unsigned index, uint64_t round)
{
    const uint64_t key = round % KEYS * HOSTS + index + (index ? 0 : HIGHEST_KEY / 2);
    const bool adds = round / KEYS % 2 == 0;
    for (size_t i = 0; i < 2; i++) {
        expect(it, made(it, pim_set_contains(it->sets[i], key)) == !adds);
        expect(it, made(it, (adds ? pim_set_add : pim_set_remove)(it->sets[i], key)) == 1);
    }
    for (int i = 0; i < 2; i++)
        made(it, pim_service_post(it->adder, &(pim_message){.word = {1}}));
    made(it, pim_queue_push(it->queue, round));
    it->pushed += round;
    made(it, syncron_sem_post(it->items));
}

static void use_scopes(struct everything *it, unsigned index, uint64_t round)
{
    const pim_bulk_instruction program[] = {{PIM_BULK_ADD, count_field, count_field, .value = 3},
                                            {PIM_BULK_SUB, count_field, count_field, .value = 2}};
    for (size_t number = 2 * index; number < 2 * index + 2; number++) {
        pim_scope *scope = pim_table_scope(it->table, number);
        pim_field_store(scope, (unsigned)(round % KEYS), mark_field, round);
    }
    made(it, pim_table_issue(it->table, 2 * index, 2, program, 2));
    for (size_t number = 2 * index; number < 2 * index + 2; number++) {
        pim_scope *scope = pim_table_scope(it->table, number);
        pim_scope_fence(scope);
        made(it, pim_field_prefetch(scope, 0, 4 * KEYS, count_field));
        for (unsigned pass = 0; pass < 2; pass++)
            for (unsigned row = 0; row < 4 * KEYS; row += KEYS)
                expect(it, pim_field_load(scope, row, count_field) == round + 1);
        expect(it, pim_field_load(scope, (unsigned)(round % KEYS), mark_field) == round);
    }
}

/* Makes one of each thing that can be freed, uses it and frees it. */
static void use_temporaries(struct everything *it)
{
    uint64_t *word = pim_alloc(it->machine, 0, sizeof *word);
    pim_service *adder = pim_service_new(it->machine, 0, add_up, sizeof(uint64_t));
    pim_set *set = pim_skiplist_new(it->machine, 0, HIGHEST_KEY);
    pim_queue *queue = pim_queue_new(it->machine);
    if (word && adder && set && queue) {
        pim_message sum = {.word = {1}};
        expect(it, pim_load(word) == 0);
        pim_store(word, 1);
        expect(it, !made(it, pim_service_call(adder, &sum)) && sum.word[0] == 1);
        expect(it, made(it, pim_set_add(set, 1)) == 1);
        made(it, pim_queue_push(queue, 1));
    } else {
        it->refused = true;
    }
    made(it, pim_free(it->machine, word));
    made(it, pim_service_free(adder));
    made(it, pim_set_free(set));
    made(it, pim_queue_free(queue));
}

static void host_core(unsigned index, void *arg)
{
    struct everything *it = arg;
    if (index == 0)
        use_temporaries(it);
    for (uint64_t round = it->done; round < it->done + it->rounds; round++) {
        use_structures(it, index, round);
        use_scopes(it, index, round);
        pim_load(it->scratch);
        made(it, syncron_barrier_wait_across_units(it->barrier, HOSTS + NDPS));
    }
}

static void ndp_core(unsigned index, void *arg)
{
    struct everything *it = arg;
    uint64_t *own = &it->scratch[8 * (index + 1)], value = 0;
    for (uint64_t round = it->done; round < it->done + it->rounds; round++) {
        for (size_t i = 0; i < 2 * LOCKS; i++) {
            made(it, syncron_lock_acquire(it->locks[(i + index / 2) % LOCKS]));
            uint64_t *counter = &it->counters[(i + index / 2) % LOCKS];
            pim_store(counter, pim_load(counter) + 1);
            made(it, syncron_lock_release(it->locks[(i + index / 2) % LOCKS]));
        }
        pim_store(own + 1, round);
        pim_store(own, round);
        expect(it, pim_load(own) == round);
        for (size_t offset = 0; offset <= TABLE_BYTES / 4; offset += TABLE_BYTES / 8)
            pim_read_cached(it->read_only + offset, 8);
        pim_compute(20);
        made(it, syncron_fetch_add(it->tickets, 1, NULL));
        if (index < HOSTS && !made(it, syncron_sem_wait(it->items, 0))) {
            expect(it, made(it, pim_queue_pop(it->queue, &value)) == 1);
            it->popped += value;
        }
        made(it, syncron_barrier_wait_across_units(it->barrier, HOSTS + NDPS));
    }
    pim_message sum = {0};
    const uint64_t rounds = it->done + it->rounds;
    made(it, syncron_fetch_add(it->tickets, 0, &value));
    expect(it, value == NDPS * rounds);
    made(it, pim_service_call(it->adder, &sum));
    expect(it, sum.word[0] <= 2 * HOSTS * rounds && sum.word[0] >= 2 * HOSTS * it->done);
}

struct everything *everything_new(pim_machine *machine)
{
    struct everything *it = machine ? calloc(1, sizeof *it) : NULL;
    bool ready = it && (it->sets[0] = pim_list_new(machine)) &&
                 (it->sets[1] = pim_skiplist_new(machine, 0, HIGHEST_KEY)) &&
                 (it->queue = pim_queue_new(machine)) &&
                 (it->table = pim_table_new(machine, SCOPES * PIM_SCOPE_ROWS)) &&
                 (it->adder = pim_service_new(machine, 0, add_up, sizeof(uint64_t))) &&
                 (it->barrier = syncron_create(machine, 0)) &&
                 (it->items = syncron_create(machine, 1)) &&
                 (it->tickets = syncron_create(machine, 0)) &&
                 (it->counters = pim_alloc(machine, 1, LOCKS * sizeof(uint64_t))) &&
                 (it->scratch = pim_alloc(machine, 0, 64 * (NDPS + 1))) &&
                 (it->read_only = pim_alloc(machine, 0, TABLE_BYTES));
    for (size_t i = 0; ready && i < LOCKS; i++)
        ready = (it->locks[i] = syncron_create(machine, 0));
    if (!ready) {
        free(it);
        return NULL;
    }
    it->machine = machine;
    return it;
}

void everything_free(struct everything *it)
{
    free(it);
}

enum outcome everything_run(struct everything *it, unsigned rounds)
{
    it->rounds = rounds;
    if (pim_spawn(it->machine, PIM_HOST, HOSTS, host_core, it) ||
        pim_spawn(it->machine, PIM_NDP, NDPS, ndp_core, it) || pim_run(it->machine) || it->refused)
        return REFUSED;
    it->done += rounds;
    for (size_t i = 0; i < LOCKS; i++)
        expect(it, it->counters[i] == 2 * NDPS * it->done);
    expect(it, it->pushed == it->popped && made(it, (int)pim_queue_size(it->queue)) == 0);
    return it->refused ? REFUSED : it->wrong ? WRONG : ALL_RIGHT;
}
