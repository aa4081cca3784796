/* A loop that calls pimrt lets time and other cores move on, whatever it calls. */
#include "tests/support/support.h"

#include <stdatomic.h>

#define NO_LATENCY                                                                                 \
    "native.workers=1 latency.message_ns=0 latency.cpu_ns=0 latency.llc_ns=0 latency.pim_ns=0"

enum call { NOW, COMPUTE_0, DELAY_0, CORE_ID, CACHED, LOAD, POST, UNPARK, STAT, ALLOC, CALLS };

struct wait {
    enum call call;
    pim_machine *machine;
    uint64_t *word;
    pim_service *service;
    _Atomic bool flag;
};

static void ignore(pim_vault *vault, void *state, const pim_message *message)
{
    (void)vault, (void)state, (void)message;
}

static void make_call(const struct wait *wait)
{
    double value;
    switch (wait->call) {
    case NOW:
        pim_now_ns();
        break;
    case COMPUTE_0:
        pim_compute(0);
        break;
    case DELAY_0:
        pim_delay_ns(0);
        break;
    case CORE_ID:
        pim_core_id();
        break;
    case CACHED:
        pim_read_cached(wait->word, sizeof *wait->word);
        break;
    case LOAD:
        pim_load(wait->word);
        break;
    case POST:
        pim_service_post(wait->service, &(pim_message){.op = 0});
        break;
    case UNPARK:
        CHECK(!pim_unpark(pim_self()) && !pim_park());
        break;
    case ALLOC:
        pim_free(wait->machine, pim_alloc(wait->machine, 0, 1));
        break;
    default:
        pim_stat(wait->machine, "engine.events", &value);
    }
}

static void wait_or_set(unsigned index, void *arg)
{
    struct wait *wait = arg;
    if (index == 1) {
        pim_delay_ns(1000);
        wait->flag = true;
    }
    while (!wait->flag)
        make_call(wait);
}

static void every_call_lets_another_core_set_a_flag(void **clock)
{
    for (enum call call = 0; call < CALLS; call++) {
        pim_machine *machine = open_machine(clock, NO_LATENCY);
        struct wait wait = {call, machine, pim_alloc(machine, 0, sizeof(uint64_t)),
                            pim_service_new(machine, 0, ignore, 0)};
        run_cores(machine, PIM_HOST, 2, wait_or_set, &wait);
        assert_true(wait.flag);
        close_machine(machine);
    }
}

static void await_deadlines(unsigned index, void *arg)
{
    (void)index, (void)arg;
    for (int deadline_ns = 1000; deadline_ns <= 200000; deadline_ns += 1000) {
        double now_ns;
        do
            now_ns = pim_now_ns();
        while (now_ns < deadline_ns);
        CHECK(now_ns <= deadline_ns + 256 * 0.4);
    }
}

/* Only the first wait pays to be recognised; 200 such would not end within the time limit. */
static void a_deadline_is_met_within_256_cycles(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    run_cores(machine, PIM_HOST, 8, await_deadlines, NULL);
    assert_near(stat_of(machine, "engine.polling_ns"), 8 * pim_model_ns(machine), 1e-3);
    close_machine(machine);
}

static void make_free_calls(unsigned index, void *arg)
{
    (void)index, (void)arg;
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 1000000; i++) {
            pim_compute(0);
            pim_core_id();
            pim_self();
        }
        pim_delay_ns(10);
    }
}

static void a_million_free_calls_in_a_row_stay_free(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    run_cores(machine, PIM_HOST, 1, make_free_calls, NULL);
    assert_near(pim_model_ns(machine), 20, 0);
    close_machine(machine);
}

static void await_a_time(pim_vault *vault, void *state, const pim_message *request)
{
    (void)state;
    while (pim_vault_now_ns(vault) < 1000)
        ;
    pim_vault_reply(vault, request->reply_to, request);
}

static void call_once(unsigned index, void *service)
{
    (void)index;
    CHECK(!pim_service_call(service, &(pim_message){.op = 0}));
}

static void a_handler_meets_its_deadline_too(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    run_cores(machine, PIM_HOST, 1, call_once, pim_service_new(machine, 0, await_a_time, 0));
    assert_near(pim_model_ns(machine), 1000 + 90, 0.4);
    close_machine(machine);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(every_call_lets_another_core_set_a_flag, virtual),
        ON_NATIVE_CLOCKS(every_call_lets_another_core_set_a_flag),
        ON(a_deadline_is_met_within_256_cycles, virtual),
        ON(a_handler_meets_its_deadline_too, virtual),
        ON(a_million_free_calls_in_a_row_stay_free, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
