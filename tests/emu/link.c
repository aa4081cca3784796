/* The rings and the mailbox between two workers, alone and between two threads. */
#include "tests/support/support.h"

#include <pimrt/random.h>
#include <pthread.h>
#include <sched.h>

#include "emu/engine/native/link.h"

enum { MESSAGES = 100000, SLOTS = 16 };

static struct message numbered(uint64_t number)
{
    return (struct message){.arrival_ps = number, .tag = (uint32_t)number, .word = {[4] = ~number}};
}

static void a_ring_holds_exactly_its_slots_across_the_wrap(void **state)
{
    (void)state;
    struct link *link = link_new(NULL, NULL, SLOTS);
    struct ring_spsc *ring = link->ends[0].out;
    ring->taken = ring->put = ring->taken_seen = 0U - 2 * SLOTS;
    for (uint64_t lap = 0; lap < 5; lap++) {
        struct message message = numbered(lap);
        assert_false(ring_ready(ring));
        for (int i = 0; i < SLOTS; i++)
            assert_true(ring_put(ring, &message));
        assert_false(ring_put(ring, &message));
        for (int i = 0; i < SLOTS; i++) {
            assert_true(ring_ready(ring));
            ring_take(ring, &message);
            assert_int_equal(message.arrival_ps, lap);
        }
    }
    link_free(link);
}

static void pass(struct link_end *from, uint64_t number)
{
    struct message message = numbered(number);
    assert_true(link_put(from, &message) && link_ready(from->other) && !link_ready(from));
    link_take(from->other, &message);
    assert_int_equal(message.tag, number);
}

static void requests_and_replies_use_only_the_mailbox(void **state)
{
    (void)state;
    for (int client = 0; client < 2; client++) {
        struct link *link = link_new(NULL, NULL, SLOTS);
        struct link_end *end = &link->ends[client];
        for (uint64_t trip = 0; trip < 1000; trip++) {
            pass(end, trip);
            pass(end->other, trip);
        }
        /* The end that did not make the link has no mailbox until it is answered. */
        assert_int_equal(end->out->put, client);
        assert_int_equal(end->in->put, 0);
        link_free(link);
    }
}

/* Sends and takes in bursts of random length, so that the mailbox and the ring keep taking turns.
 */
static void *exchange(void *arg)
{
    struct link_end *end = arg;
    uint64_t random = pim_random_stream(1, end->mark), sent = 0, taken = 0;
    const uint64_t count = scaled(MESSAGES);
    while (sent < count || taken < count) {
        const uint64_t before = sent + taken;
        for (uint32_t burst = 1 + pim_random_below(&random, 3); burst && sent < count; burst--) {
            const struct message message = numbered(sent);
            sent += link_put(end, &message);
        }
        for (uint32_t burst = pim_random_below(&random, 9); burst && link_ready(end); burst--) {
            const struct message expected = numbered(taken++);
            struct message message;
            link_take(end, &message);
            CHECK(!memcmp(&message, &expected, sizeof message));
        }
        if (sent + taken == before)
            sched_yield();
    }
    return NULL;
}

static void both_ways_deliver_whole_messages_in_order(void **state)
{
    (void)state;
    struct link *link = link_new(NULL, NULL, SLOTS);
    pthread_t other;
    assert_int_equal(pthread_create(&other, NULL, exchange, &link->ends[1]), 0);
    exchange(&link->ends[0]);
    pthread_join(other, NULL);
    assert_in_range(link->ends[0].out->put, 1, scaled(MESSAGES) - 1);
    link_free(link);
    close_machine(NULL); /* Reports any CHECK that failed. */
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ring_holds_exactly_its_slots_across_the_wrap),
        cmocka_unit_test(requests_and_replies_use_only_the_mailbox),
        cmocka_unit_test(both_ways_deliver_whole_messages_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
