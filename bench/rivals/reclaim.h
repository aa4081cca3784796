/*
 * Safe reclamation through liburcu's QSBR, for cores that share a pthread and switch in the middle
 * of a traversal.
 *
 * Some core of a busy worker always holds a pointer, so the worker is never quiescent in the usual
 * sense. Instead it announces a quiescent state whenever all operations from before its previous
 * announcement have ended, and memory is freed after two grace periods instead of one.
 */
#ifndef PIMRT_BENCH_RIVALS_RECLAIM_H
#define PIMRT_BENCH_RIVALS_RECLAIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The first member of an object from malloc() that may be retired. */
struct retirable {
    struct retirable *next;
};

/* One for each thread of a structure. Start with it zeroed. */
struct reclaimer {
    _Alignas(128) struct retirable *retired;
    struct retirable *oldest; /* The last in that list. */
    size_t retired_bytes;
    uint32_t generation; /* Of the operation in hand. */
    bool joined;
};

/* These two enclose an operation. Pointers that it reads stay valid between them. */
void reclaim_enter(struct reclaimer *reclaimer);
void reclaim_exit(struct reclaimer *reclaimer);

/* Frees @p object, which new operations can no longer reach, once the others have ended. */
void reclaim_retire(struct reclaimer *reclaimer, struct retirable *object, size_t bytes);

/* Call it on the core after its last operation. */
void reclaim_leave(struct reclaimer *reclaimer);

/* Frees all that the thread has retired. Call it outside any core, once the run has ended. */
void reclaim_collect(struct reclaimer *reclaimer);

#endif
