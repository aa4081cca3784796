/* Recorded histories of sets and queues, and whether they are linearizable. */
#ifndef PIMRT_TESTS_SUPPORT_HISTORY_H
#define PIMRT_TESTS_SUPPORT_HISTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum call_kind { CALL_ADD, CALL_REMOVE, CALL_CONTAINS, CALL_PUSH, CALL_POP };

enum { HISTORY_THREADS = 8 };

/* One finished call. All starts and ends of a history are different instants. */
struct call {
    enum call_kind kind;
    uint32_t thread;
    uint64_t value; /* The key, the value pushed, or the value popped. */
    bool result;    /* For a pop: whether it got a value. */
    uint64_t start, end;
};

/* For a set that starts empty. It reorders @p calls. */
bool set_is_linearizable(struct call *calls, size_t count);

/* For a queue that starts and ends empty, with no value pushed twice. */
bool queue_is_linearizable(const struct call *calls, size_t count);

/* Either kind, by trying every order; for a handful of calls with keys below 64. */
bool linearizable_by_search(const struct call *calls, size_t count);

#endif
