/* A core's side of semaphores and condition variables. */
#include <inttypes.h>
#include <stdio.h>

#include "runtime/syncron/var.h"

static void describe_semaphore(const void *semaphore, char *text, size_t size)
{
    (void)snprintf(text, size, "a post to semaphore #%" PRIu32,
                   ((const syncron_var *)semaphore)->number);
}

static void describe_condition(const void *cond, char *text, size_t size)
{
    (void)snprintf(text, size, "a signal on condition #%" PRIu32,
                   ((const syncron_var *)cond)->number);
}

static const struct wait_reason semaphore_wait = {describe_semaphore, false};
static const struct wait_reason condition_wait = {describe_condition, false};

int syncron_sem_wait(syncron_var *semaphore, unsigned initial_resources)
{
    struct client *client;
    const int result = var_enter(&client, semaphore, USE_SEMAPHORE, __func__);
    if (result)
        return result;
    uint64_t info = var_agree(semaphore, initial_resources);
    if (info != initial_resources)
        return FAIL(PIM_EMISUSE,
                    "syncron_sem_wait: semaphore #%" PRIu32 " began with %" PRIu64
                    " resources, not %u",
                    semaphore->number, info, initial_resources);
    return var_call(client, semaphore, (struct sync_message){SEMAPHORE, ACQUIRE, .info = info},
                    &semaphore_wait, &info);
}

int syncron_sem_post(syncron_var *semaphore)
{
    return var_post(semaphore, USE_SEMAPHORE, (struct sync_message){SEMAPHORE, RELEASE}, __func__);
}

int syncron_cond_wait(syncron_var *cond, syncron_var *lock)
{
    if (MISSING(lock))
        return PIM_EINVAL;
    struct client *client = client_enter_machine(lock->machine, __func__);
    int result = client ? lock_require_held(client, lock, __func__) : PIM_EMISUSE;
    if (result || (result = var_enter(&client, cond, USE_CONDITION, __func__)))
        return result;

    var_mark(&client->returns_to, lock);
    var_mark(&client->waits_on, cond);
    const bool woken =
        req_sync(client, 0, cond, (struct sync_message){CONDITION, ACQUIRE}, &condition_wait) &&
        !lock_give_up(client, lock) && core_await(&client->core, TAG_WAKE, &condition_wait, cond);
    var_mark(&client->waits_on, NULL);
    result = woken ? lock_take(client, lock) : client_stranded(client);
    var_mark(&client->returns_to, NULL);
    return result;
}

int syncron_cond_signal(syncron_var *cond)
{
    return var_post(cond, USE_CONDITION, (struct sync_message){CONDITION, RELEASE}, __func__);
}

int syncron_cond_broadcast(syncron_var *cond)
{
    return var_post(cond, USE_CONDITION, (struct sync_message){CONDITION, BROADCAST}, __func__);
}
