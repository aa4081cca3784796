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

enum crew_phase { CREW_ABSENT, CREW_STARTING, CREW_WORKING, CREW_STOPPING };

struct crew {
    struct pacer pacer;
    struct engine *engine;
    struct topology topology; /* Fixed once loaded. */
    _Atomic bool crowded;     /* More threads than CPUs. */
    _Atomic bool draining;    /* Only messages in flight remain, so nobody should spin. */
    _Atomic bool unbound;     /* Some memory could not be bound. */

    _Alignas(NO_SHARING) pthread_cond_t changed;
    enum crew_phase phase;
    struct worker *workers;
    struct worker **on_cpu; /* By index into the topology's list. */
    uint32_t cpus;          /* How many of those may be used. */
    uint32_t worker_count;
    uint32_t dedicated, ready, attached;
    uint32_t awake; /* Workers that are neither parked nor vacant. */
    uint32_t most_dedicated;
    bool unpinned;
    sigset_t program_signals; /* Those blocked in the thread that started the run. */
    uint64_t start_ns, start_cpu_ns;
};

/* These two need no lock. */
struct crew *crew_new(struct engine *engine);
void crew_free(struct crew *crew);

/* Loads the topology on first use. @return false, with errno set, on failure. */
bool crew_survey(struct crew *crew);

/* Runs the pending cores until they have returned or the machine has failed. */
void crew_run(struct crew *crew);

/* Makes the calling thread run @p core. They take the lock. @return 0 or engine_failure(). */
int crew_attach(struct crew *crew, struct core *core);
void crew_detach(struct crew *crew, struct core *core);

/* Gives a new device a worker, if the crew is at work. */
void crew_add_device(struct crew *crew, struct agent *device);

/* Tells every worker and every waiter that the machine has failed or is stopping. */
void crew_alert(struct crew *crew);

/* Counts a worker out. The last one finds the machine at rest, or deadlocked. */
void crew_one_fewer_awake(struct crew *crew);

/* Binds memory to the node of @p cpu, or notes that it could not. It needs no lock. */
void crew_bind(struct crew *crew, const struct cpu *cpu, void *memory, size_t bytes);

void crew_report(const struct crew *crew, pim_host_report *report);

#endif
