/*
 * The native clock's workers. They are started when a run or an attached thread first needs them,
 * and joined when the last one leaves, so a machine at rest has no thread.
 *
 * Unless a comment says otherwise, fields and calls are under the engine's lock.
 */
#ifndef PIMRT_EMU_ENGINE_NATIVE_CREW_H
#define PIMRT_EMU_ENGINE_NATIVE_CREW_H

#include <signal.h>

#include "emu/engine/core.h"
#include "emu/engine/host/cpu_pool.h"
#include "emu/engine/native/lookahead.h"
#include "emu/engine/native/roll.h"

enum crew_phase { CREW_ABSENT, CREW_STARTING, CREW_WORKING, CREW_STOPPING };

/* Whether threads take turns on CPUs, and so should not spin. */
enum crowding { CPUS_SUFFICE, THREADS_SHARE /* With attached threads. */, WORKERS_SHARE };

struct crew {
    struct pacer pacer;
    struct engine *engine;
    struct topology topology; /* Fixed once loaded. */
    _Atomic enum crowding crowding;
    _Atomic bool draining; /* Only messages in flight remain, so nobody should spin. */
    _Atomic bool unbound;  /* Some memory could not be bound. */

    _Alignas(NO_SHARING) _Atomic uint32_t asleep_for_workers;
    _Atomic uint64_t overtaken_ps; /* As a core's, for messages between devices. */

    _Alignas(NO_SHARING) pthread_cond_t changed;
    enum crew_phase phase;
    struct worker *workers;
    struct cpu_pool pool;
    struct lookaheads lookaheads;
    uint32_t cpus; /* How many may be used; 0 until the host has been surveyed. */
    uint32_t worker_count;
    uint32_t dedicated, ready, attached;
    uint32_t awake; /* Workers that are neither parked nor vacant. */
    uint32_t most_dedicated;
    bool unpinned;
    sigset_t program_signals; /* Those blocked in the thread that started the run. */
    bool timed_round_trip;
    uint64_t start_ns, start_cpu_ns;
    struct roll roll;
};

/* These two need no lock. */
struct crew *crew_new(struct engine *engine);
void crew_free(struct crew *crew);

/* Runs the pending cores until they have returned or the machine has failed. */
void crew_run(struct crew *crew);

/* Makes the calling thread run @p core. They take the lock. @return 0 or engine_failure(). */
int crew_attach(struct crew *crew, struct core *core);
void crew_detach(struct crew *crew, struct core *core);

/* Gives a new device a worker, if the crew is at work. */
void crew_add_device(struct crew *crew, struct agent *device);

/* Tells every worker and every waiter that the machine has failed or is stopping. */
void crew_alert(struct crew *crew);

/* Count a worker in or out of those awake. The last out finds the machine at rest, or deadlocked.
 */
void crew_count_in(struct crew *crew, struct worker *worker);
void crew_count_out(struct crew *crew, struct worker *worker);

/* Makes the workers look again before their next event, as there is one more to hear from. */
void crew_renew_horizons(struct crew *crew);

/* Binds memory to the node of @p cpu, or notes that it could not. It needs no lock. */
void crew_bind(struct crew *crew, const struct cpu *cpu, void *memory, size_t bytes);

void crew_report(const struct crew *crew, pim_host_report *report);

#endif
