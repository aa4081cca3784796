/* Giving agents their workers, and workers their CPUs. All of it is under the engine's lock. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_SEATING_H
#define PIMRT_EMU_ENGINE_NATIVE_SEATING_H

#include "emu/engine/native/crew.h"

/* Plans for the devices and, if @p with_cores, the pending cores, and starts their workers. */
void seat_everyone(struct crew *crew, bool with_cores);

/* Seats an agent that the plan did not know, by the plan's rules as far as they still apply. */
void seat_latecomer(struct crew *crew, struct agent *agent);

/*
 * Keeps a CPU for the calling thread if it is bound to one, and moves any worker off it.
 * @return That CPU, for its worker's bound_cpu or else seat_release_cpu(); or NULL.
 */
const struct cpu *seat_reserve_cpu(struct crew *crew);
void seat_release_cpu(struct crew *crew, const struct cpu *cpu);

/* A worker for the calling thread as @p core, or NULL after failing the machine. */
struct worker *seat_thread(struct crew *crew, struct core *core);
void unseat_thread(struct crew *crew, struct worker *worker);

/* Fails the machine because @p what ended in the errno value @p error. */
void crew_fail(struct crew *crew, const char *what, int error);

#endif
