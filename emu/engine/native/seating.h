/* Giving agents their workers, and workers their threads. All of it is under the engine's lock. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_SEATING_H
#define PIMRT_EMU_ENGINE_NATIVE_SEATING_H

#include "emu/engine/native/crew.h"

/* Plans for the devices and, if @p with_cores, the pending cores, and starts their workers. */
void seat_everyone(struct crew *crew, bool with_cores);

/* Seats an agent that the plan did not know: on a spare CPU, or else beside others of its role. */
void seat_latecomer(struct crew *crew, struct agent *agent);

/* A worker for the calling thread as @p core, or NULL after failing the machine. */
struct worker *seat_thread(struct crew *crew, const struct core *core);
void unseat_thread(struct crew *crew, struct worker *worker);

/* The worker's own thread calls these two, without the lock. */

/* Gives it the program's signal mask and affinity, for whatever its cores start to inherit. */
void seat_ready_for_cores(struct worker *worker, const sigset_t *program_signals);

/* Takes it back to its CPU, if the kernel has moved it. */
void seat_keep_cpu(const struct worker *worker);

/* Fails the machine because @p what ended in the errno value @p error. */
void crew_fail(struct crew *crew, const char *what, int error);

#endif
