/* A dedicated worker's thread: starting it, and keeping it on its CPU. */
#ifndef PIMRT_EMU_ENGINE_NATIVE_WORKER_THREAD_H
#define PIMRT_EMU_ENGINE_NATIVE_WORKER_THREAD_H

#include <signal.h>

#include "emu/engine/worker.h"

/* Call it under the engine's lock. @return 0 or an errno value. */
int worker_thread_start(struct worker *worker);

/* The thread itself calls the rest, without the lock. */

/* Gives it the program's signal mask and affinity, for whatever its cores start to inherit. */
void worker_thread_host_cores(struct worker *worker, const sigset_t *program_signals);

void worker_thread_move(struct worker *worker, const struct cpu *cpu);

/* Takes it back to its CPU, if the kernel has moved it. */
void worker_thread_keep_cpu(struct worker *worker);

#endif
