/* The single-producer ring, alone and between two threads. */
#include "tests/support/support.h"

#include <pthread.h>
#include <sched.h>

#include "emu/engine/native/ring.h"

enum { MESSAGES = 100000 };

static struct message numbered(uint64_t number)
{
    return (struct message){.arrival_ps = number, .tag = (uint32_t)number, .word = {[4] = ~number}};
}

static void holds_exactly_its_slots_across_the_wrap(void **state)
{
    (void)state;
    static struct ring_spsc ring;
    ring.taken = ring.put = ring.taken_seen = 0U - 2 * RING_SLOTS;
    for (uint64_t lap = 0; lap < 5; lap++) {
        struct message message = numbered(lap);
        assert_false(ring_ready(&ring));
        for (int i = 0; i < RING_SLOTS; i++)
            assert_true(ring_put(&ring, &message));
        assert_false(ring_put(&ring, &message));
        for (int i = 0; i < RING_SLOTS; i++) {
            assert_true(ring_ready(&ring));
            ring_take(&ring, &message);
            assert_int_equal(message.arrival_ps, lap);
        }
    }
}

static void *produce(void *ring)
{
    for (uint64_t number = 0; number < MESSAGES; number++) {
        const struct message message = numbered(number);
        while (!ring_put(ring, &message))
            sched_yield();
    }
    return NULL;
}

static void delivers_whole_messages_in_order(void **state)
{
    (void)state;
    static struct ring_spsc ring;
    pthread_t producer;
    assert_int_equal(pthread_create(&producer, NULL, produce, &ring), 0);
    for (uint64_t number = 0; number < MESSAGES; number++) {
        const struct message expected = numbered(number);
        struct message message;
        while (!ring_ready(&ring))
            sched_yield();
        ring_take(&ring, &message);
        assert_memory_equal(&message, &expected, sizeof message);
    }
    pthread_join(producer, NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(holds_exactly_its_slots_across_the_wrap),
        cmocka_unit_test(delivers_whole_messages_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
