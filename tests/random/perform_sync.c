/* Turns a step that synchronizes into calls of pimrt. */
#include "tests/random/run.h"
#include "tests/random/services.h"
#include "tests/support/support.h"

enum { FIRST_PAUSE_NS = 50, LONGEST_PAUSE_NS = 5000 };

/* These make a call that must succeed, and count it. */
#define SYNC(core, call) (earn(core, TO_AN_SE, 1), CHECK((call) >= 0))
#define SERVICE(core, call) (earn(core, TO_A_SERVICE, 1), CHECK((call) >= 0))
#define ACCESS(core, call) (earn(core, TO_MEMORY, 1), (call))

/* Between two looks at a word. */
static void back_off(struct run_core *core, unsigned *pause_ns)
{
    earn(core, IN_THE_CORE, 1);
    pim_delay_ns(*pause_ns);
    *pause_ns = *pause_ns < LONGEST_PAUSE_NS ? 2 * *pause_ns : *pause_ns;
}

static uint64_t count_in_memory(struct run_core *core, const struct step *step)
{
    uint64_t *counter = core->run->memory_counter, *guess = &core->last_counted[IN_MEMORY];
    if (step->place == BY_ADDING)
        return ACCESS(core, pim_fetch_add(counter, step->value));
    if (step->place == BY_SWAPPING)
        return ACCESS(core, pim_swap(counter, step->value));
    for (uint64_t found;
         (found = ACCESS(core, pim_compare_swap(counter, *guess, step->value))) != *guess;)
        *guess = found;
    return *guess;
}

static uint64_t count_at_se(struct run_core *core, const struct step *step)
{
    syncron_var *counter = core->run->counters[step->object];
    uint64_t *old = &core->last_counted[step->object];
    if (step->place == BY_ADDING)
        SYNC(core, syncron_fetch_add(counter, step->value, old));
    else if (step->place == BY_SWAPPING)
        SYNC(core, syncron_swap(counter, step->value, old));
    else
        for (int swapped = 0; !swapped;)
            SYNC(core, swapped = syncron_compare_swap(counter, old, step->value));
    return *old;
}

static uint64_t count(struct run_core *core, const struct step *step)
{
    if (step->object != IN_A_SERVICE)
        return step->object == IN_MEMORY ? count_in_memory(core, step) : count_at_se(core, step);
    pim_message message = {{step->place, step->value}, OP_COUNT};
    SERVICE(core, pim_service_call(core->run->services[0], &message));
    return message.word[0];
}

static uint64_t enter(struct run_core *core, unsigned guard)
{
    struct run *run = core->run;
    if (guard == SWAP_GUARD)
        for (unsigned pause_ns = FIRST_PAUSE_NS; ACCESS(core, pim_swap(run->swap_guard, 1));)
            back_off(core, &pause_ns);
    else if (guard == SEMAPHORE_GUARD)
        SYNC(core, syncron_sem_wait(run->guards[guard], 1));
    else
        SYNC(core, syncron_lock_acquire(run->guards[guard]));
    return run->entries[guard]++;
}

static void leave(struct run_core *core, unsigned guard)
{
    struct run *run = core->run;
    if (guard == SWAP_GUARD)
        ACCESS(core, pim_store_release(run->swap_guard, 0));
    else if (guard == SEMAPHORE_GUARD)
        SYNC(core, syncron_sem_post(run->guards[guard]));
    else
        SYNC(core, syncron_lock_release(run->guards[guard]));
}

/* All that two cores share for one way of handing parcels over. */
struct channel {
    syncron_var *semaphore;
    uint64_t *flag;
    syncron_var *lock, *condition;
    uint64_t mailbox;
};

static struct channel channel_of(const struct run *run, unsigned giver, unsigned taker,
                                 enum way way)
{
    const struct run_core *core = &run->cores[taker];
    return (struct channel){core->semaphores[giver], &core->flags[giver * WAYS + way],
                            way == BY_SIGNAL ? core->lock : run->common_lock,
                            way == BY_SIGNAL ? core->condition : run->common_condition,
                            giver * MOST_CORES + taker};
}

/* The script has the fence for the parcel. This one is for the flag. */
static void fence_if_needed(struct run_core *core)
{
    if (core->run->needs_fences) {
        earn(core, IN_THE_CORE, 1);
        pim_fence();
    }
}

static void give(struct run_core *core, unsigned taker, enum way way)
{
    const struct run *run = core->run;
    const struct channel channel = channel_of(run, core->number, taker, way);
    const uint64_t gifts = ++core->given[taker][way];
    if (way == BY_SEMAPHORE) {
        SYNC(core, syncron_sem_post(channel.semaphore));
    } else if (way == BY_SERVICE) {
        SERVICE(core, pim_service_post(run->services[SERVICES - 1],
                                       &(pim_message){{channel.mailbox}, OP_GIVE}));
    } else if (way == BY_FLAG) {
        ACCESS(core, pim_store_release(channel.flag, gifts));
    } else if (way == BY_UNPARK) {
        ACCESS(core, pim_store_release(channel.flag, gifts));
        fence_if_needed(core);
        earn(core, IN_THE_CORE, 2); /* Its own cycle, and the other core's wake-up. */
        CHECK(!pim_unpark(run->cores[taker].self));
    } else {
        SYNC(core, syncron_lock_acquire(channel.lock));
        ACCESS(core, pim_store(channel.flag, gifts));
        fence_if_needed(core);
        SYNC(core,
             (way == BY_SIGNAL ? syncron_cond_signal : syncron_cond_broadcast)(channel.condition));
        SYNC(core, syncron_lock_release(channel.lock));
    }
}

static void take(struct run_core *core, unsigned giver, enum way way)
{
    const struct channel channel = channel_of(core->run, giver, core->number, way);
    const uint64_t gifts = ++core->taken[giver][way];
    bool alive = true;
    if (way == BY_SEMAPHORE) {
        SYNC(core, syncron_sem_wait(channel.semaphore, 0));
    } else if (way == BY_SERVICE) {
        SERVICE(core, pim_service_call(core->run->services[SERVICES - 1],
                                       &(pim_message){{channel.mailbox}, OP_TAKE}));
    } else if (way == BY_FLAG) {
        for (unsigned pause_ns = FIRST_PAUSE_NS;
             ACCESS(core, pim_load_acquire(channel.flag)) < gifts;)
            back_off(core, &pause_ns);
    } else if (way == BY_UNPARK) {
        while (alive && ACCESS(core, pim_load_acquire(channel.flag)) < gifts) {
            earn(core, IN_THE_CORE, 1);
            alive = CHECK(!pim_park());
        }
    } else {
        SYNC(core, syncron_lock_acquire(channel.lock));
        while (alive && ACCESS(core, pim_load(channel.flag)) < gifts) {
            earn(core, TO_AN_SE, 2); /* It also releases the lock, and takes it again. */
            alive = SYNC(core, syncron_cond_wait(channel.condition, channel.lock));
        }
        SYNC(core, syncron_lock_release(channel.lock));
    }
}

uint64_t perform_sync(struct run_core *core, const struct step *step)
{
    const struct run *run = core->run;
    switch (step->call) {
    case CALL_COUNT:
        return count(core, step);
    case CALL_ENTER:
        return enter(core, step->object);
    case CALL_LEAVE:
        leave(core, step->object);
        break;
    case CALL_GIVE:
        give(core, step->object, (enum way)step->place);
        break;
    case CALL_TAKE:
        take(core, step->object, (enum way)step->place);
        break;
    case CALL_BARRIER:
        SYNC(core, syncron_barrier_wait_across_units(run->barrier, run->program->cores));
        break;
    case CALL_UNIT_BARRIER:
        SYNC(core, syncron_barrier_wait_within_unit(run->unit_barrier, step->count));
        break;
    case CALL_POST:
        SYNC(core, syncron_sem_post(run->cores[step->object].posts));
        break;
    case CALL_WAIT:
        SYNC(core, syncron_sem_wait(core->posts, 0));
        break;
    case CALL_SIGNAL:
        SYNC(core, syncron_cond_signal(run->cores[step->object].condition));
        break;
    default:
        SYNC(core, syncron_cond_broadcast(run->cores[step->object].condition));
        break;
    }
    return 0;
}
