/* pim_service_free(). */
#include "tests/free/common.h"

enum { REUSE_DELAY = 1024, CALLERS = 3 };

static int free_own_service(pim_vault *vault, void *state, void *service)
{
    (void)vault;
    (void)state;
    return pim_service_free(service);
}

static void a_wrong_pointer_is_named(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    pim_service *service = pim_service_new(machine, PIM_ON_HOST, echo, 8);
    void *state = pim_service_state(service);
    assert_int_equal(pim_service_free(NULL), 0);
    assert_true(REFUSED(pim_service_free(state), "is not a service"));
    assert_true(REFUSED(pim_service_free((void *)((char *)service + 8)), "is inside a service"));
    assert_true(REFUSED(pim_service_free((void *)pim_list_new(machine)), "a set, not a service"));
    assert_true(REFUSED(pim_service_visit(service, free_own_service, service), "being visited"));
    assert_int_equal(pim_service_free(service), 0);
    for (int i = 0; i < REUSE_DELAY; i++) {
        pim_service *other = pim_service_new(machine, 0, echo, 0);
        assert_true(REFUSED(pim_service_free(service), "the service is already freed"));
        assert_int_equal(pim_service_free(other), 0);
    }
    assert_true(!pim_service_state(service) && error_says("pim_service_state: the service is"));
    assert_true(REFUSED(pim_service_visit(service, free_own_service, NULL), "already freed"));
    assert_ptr_equal(pim_service_new(machine, 0, echo, 0), service);
    close_machine(machine);
    assert_true(REFUSED(pim_service_free(service), "is not a service of an open machine"));
}

enum op { ANSWER, HOLD, FORWARD, FETCH, FREE };

struct clerk {
    pim_service *next;
    pim_reply_to held;
};

static void obey(pim_vault *vault, void *state, const pim_message *message)
{
    struct clerk *clerk = state;
    if (message->op == HOLD) {
        clerk->held = message->reply_to;
        return;
    }
    if (message->op == FORWARD) {
        pim_vault_send(vault, clerk->next,
                       &(pim_message){.op = HOLD, .reply_to = message->reply_to});
        return;
    }
    if (message->op == FETCH)
        pim_vault_fetch(vault, &(pim_message){.op = ANSWER});
    if (message->op == FREE)
        CHECK(REFUSED(pim_service_free(clerk->next), "a vault handler cannot free a service"));
    const pim_message reply = {.word = {clerk->held != PIM_NO_REPLY}};
    pim_vault_reply(vault, clerk->held, &reply);
    pim_vault_reply(vault, message->reply_to, &reply);
    clerk->held = PIM_NO_REPLY;
}

struct office {
    pim_machine *machine;
    pim_service *front, *back;
};

static struct office open_office(void **clock)
{
    struct office office = {open_machine(clock, "preset=vault latency.pim_ns=5000")};
    office.back = pim_service_new(office.machine, 1, obey, sizeof(struct clerk));
    office.front = pim_service_new(office.machine, 0, obey, sizeof(struct clerk));
    ((struct clerk *)pim_service_state(office.front))->next = office.back;
    return office;
}

static void free_with_a_request_open(unsigned index, void *arg)
{
    const struct office *office = arg;
    pim_message message = {.op = FREE, .word = {index}};
    CHECK(!pim_service_call(office->front, &message));
    const int ticket = pim_service_request(office->front, &(pim_message){.op = FORWARD});
    CHECK(REFUSED(pim_service_free(office->front), "host core 0 has an open request"));
    CHECK(!pim_service_call(office->front, &(pim_message){.op = ANSWER}));
    CHECK(REFUSED(pim_service_free(office->back), "host core 0 has an open request"));
    do /* This may overtake the forwarded request. */
        message.op = ANSWER;
    while (CHECK(!pim_service_call(office->back, &message)) && !message.word[0]);
    CHECK(!pim_service_wait(ticket, &message));
    CHECK(!pim_service_free(office->front) && !pim_service_free(office->back));

    for (int i = 0; i < 2 * PIM_MAX_REQUESTS; i++) {
        CHECK(REFUSED(pim_service_call(office->front, &message), "pim_service_call: the service"));
        CHECK(REFUSED(pim_service_request(office->front, &message), "already freed"));
        CHECK(REFUSED(pim_service_post(office->front, &message), "already freed"));
    }
}

static void an_open_request_keeps_a_service(void **clock)
{
    struct office office = open_office(clock);
    run_cores(office.machine, PIM_HOST, 1, free_with_a_request_open, &office);
    close_machine(office.machine);
}

static void free_with_messages_in_flight(unsigned index, void *arg)
{
    const struct office *office = arg;
    CHECK(!pim_service_call(office->front, &(pim_message){.op = FETCH, .word = {index}}));
    CHECK(REFUSED(pim_service_free(office->front), "a message or a fetch is on its way"));
    CHECK(!pim_service_post(office->front, &(pim_message){.op = FORWARD}));
    while (pim_service_free(office->front))
        CHECK(error_says("in use"));
    CHECK(!pim_service_post(office->back, &(pim_message){.op = ANSWER}));
    CHECK(REFUSED(pim_service_free(office->back), "a message or a fetch is on its way"));
    CHECK(pim_service_request(office->back, &(pim_message){.op = HOLD}) >= 0); /* It stays open. */
}

static void so_does_a_post_or_a_fetch(void **clock)
{
    struct office office = open_office(clock);
    run_cores(office.machine, PIM_HOST, 1, free_with_messages_in_flight, &office);
    assert_int_equal(pim_service_free(office.back), 0);
    close_machine(office.machine);
}

static void forward(unsigned index, void *service)
{
    pim_service_call(service, &(pim_message){.op = FORWARD, .word = {index}});
}

static void a_handler_that_sends_to_a_freed_service_ends_the_run(void **clock)
{
    struct office office = open_office(clock);
    assert_int_equal(pim_service_free(office.back), 0);
    assert_int_equal(pim_spawn(office.machine, PIM_HOST, 2, forward, office.front), 0);
    assert_int_equal(pim_run(office.machine), PIM_EMISUSE);
    assert_error("pim_vault_send on vault 0: the service is already freed");
    assert_int_equal(pim_service_free(office.front), 0);
    assert_true(REFUSED(pim_service_free(office.front), "already freed"));
    close_machine(office.machine);
}

/* Callers use a service until it is gone, while another core or thread keeps trying to free it. */
struct race {
    pim_service *service;
    uint64_t seed;
    _Atomic unsigned accepted, handled;
};

static void count_message(pim_vault *vault, void *state, const pim_message *message)
{
    pim_vault_reply(vault, message->reply_to, message);
    CHECK(pim_vault_alloc(vault, 16)); /* The handler goes on after its reply. */
    (*(struct race **)state)->handled++;
}

static void *free_when_unused(void *arg)
{
    const struct race *race = arg;
    await_step(&race->accepted, 1);
    while (pim_service_free(race->service) && CHECK(error_says("in use")))
        let_others_run();
    return NULL;
}

static void call_until_freed(unsigned index, void *arg)
{
    struct race *race = arg;
    if (index == CALLERS) {
        free_when_unused(race);
        return;
    }
    uint64_t random = pim_random_stream(race->seed, index);
    for (int step = 0; step < 20; step++) {
        pim_message message = {0};
        int result = (index == 0   ? pim_service_call(race->service, &message)
                      : index == 1 ? pim_service_post(race->service, &message)
                                   : pim_service_request(race->service, &message));
        if (result > 0)
            result = pim_service_wait(result, &message);
        if (result) {
            CHECK(REFUSED(result, "already freed"));
            return;
        }
        race->accepted++;
        pim_delay_ns(pim_random_below(&random, 1000));
    }
}

static void a_racing_message_is_handled_or_refused(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=vault vault.memory_mb=1");
    for (unsigned round = 0; round < scaled(20); round++) {
        struct race race = {pim_service_new(machine, 0, count_message, sizeof(struct race *)),
                            round};
        *(struct race **)pim_service_state(race.service) = &race;
        const bool from_thread = round % 2;
        pthread_t thread;
        assert_true(!from_thread || !pthread_create(&thread, NULL, free_when_unused, &race));
        run_cores(machine, PIM_HOST, CALLERS + !from_thread, call_until_freed, &race);
        assert_true(!from_thread || !pthread_join(thread, NULL));
        assert_int_equal(race.handled, race.accepted);
    }
    assert_vaults_are_empty(machine, 1);
    close_machine(machine);
}

static void a_service_is_free_to_go_once_it_has_replied(void **clock)
{
    pim_machine *machine = open_machine(clock, "preset=vault vault.memory_mb=1");
    struct race race = {0};
    assert_int_equal(pim_attach(machine, PIM_HOST), 0);
    for (unsigned round = 1; round <= scaled(200); round++) {
        pim_service *service = pim_service_new(machine, 0, count_message, sizeof(struct race *));
        *(struct race **)pim_service_state(service) = &race;
        CHECK(!pim_service_post(service, &(pim_message){0}));
        CHECK(!pim_service_call(service, &(pim_message){0}));
        CHECK(!pim_service_free(service) && race.handled == 2 * round);
    }
    pim_detach();
    assert_vaults_are_empty(machine, 1);
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(a_wrong_pointer_is_named, virtual),
        ON_ALL_CLOCKS(an_open_request_keeps_a_service),
        ON(so_does_a_post_or_a_fetch, virtual),
        ON(so_does_a_post_or_a_fetch, jittered),
        ON_ALL_CLOCKS(a_handler_that_sends_to_a_freed_service_ends_the_run),
        ON_ALL_CLOCKS(a_racing_message_is_handled_or_refused),
        ON_NATIVE_CLOCKS(a_service_is_free_to_go_once_it_has_replied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
