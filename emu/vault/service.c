#include "emu/vault/service.h"

#include "emu/engine/core.h"

/* From 1 up, in the order in which threads first ask. */
static uint32_t thread_number(void)
{
    static _Atomic uint32_t threads;
    static FAST_THREAD_LOCAL uint32_t number;
    if (UNLIKELY(!number))
        number = atomic_fetch_add_explicit(&threads, 1, memory_order_relaxed) + 1;
    return number;
}

bool service_expect_message(pim_service *service)
{
    struct send_count *count = &service->sent[thread_number() & (service->send_counts - 1)];
    /* Announces the sender; pairs with the loads of the counts in service_activity(). */
    atomic_fetch_add(&count->messages, 1);
    if (LIKELY(handle_is_live(&service->handle)))
        return true;
    atomic_fetch_sub(&count->messages, 1);
    return false;
}

/*
 * The order matters. If no handler runs after the messages taken up were counted, then their
 * handlers have returned, and all that those sent is in the counts that are read last.
 */
enum service_activity service_activity(const pim_service *first)
{
    uint64_t taken = 0, sent = 0;
    bool running = false;
    for (const pim_service *service = first; service; service = service->next_part) {
        /* These pair with the releases in take_up() and in serve(). */
        taken += atomic_load_explicit(&service->taken, memory_order_acquire);
        running |= atomic_load_explicit(&service->running, memory_order_acquire);
    }
    for (const pim_service *service = first; service; service = service->next_part) {
        sent += counter_read(&service->fetches);
        for (uint32_t i = 0; i < service->send_counts; i++)
            sent += atomic_load(&service->sent[i].messages);
    }
    return sent != taken ? SERVICE_AWAITS_MESSAGE : running ? SERVICE_RUNNING : SERVICE_IDLE;
}
