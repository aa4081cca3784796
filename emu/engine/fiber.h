/* Stacks that take turns on one thread, known to debuggers, sanitizers and valgrind. */
#ifndef PIMRT_EMU_ENGINE_FIBER_H
#define PIMRT_EMU_ENGINE_FIBER_H

#include <stdbool.h>
#include <stddef.h>

#include "emu/engine/compiler.h"

#if !defined(PIMRT_UCONTEXT) && !(defined(__x86_64__) && defined(__LP64__)) && !defined(__aarch64__)
#define PIMRT_UCONTEXT 1
#endif
#ifdef PIMRT_UCONTEXT
#include <ucontext.h>
#endif

#ifndef __has_feature
#define __has_feature(feature) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
#define FIBER_ASAN 1
#endif
#if defined(__SANITIZE_THREAD__) || __has_feature(thread_sanitizer)
#define FIBER_TSAN 1
#endif

struct fiber {
    void *stack_pointer;
    char *stack; /* Its lowest usable byte, just above the guard; NULL if it has none. */
    size_t stack_bytes;
    void (*entry)(void *arg);
    void *arg;
    unsigned valgrind_id;
#ifdef PIMRT_UCONTEXT
    ucontext_t context;
#endif
#ifdef FIBER_ASAN
    struct fiber *came_from;
#endif
#ifdef FIBER_TSAN
    void *tsan;
#endif
};

/* Maps a stack above a guard. @return false, with errno set, on failure. */
bool fiber_create(struct fiber *fiber, size_t stack_bytes);
void fiber_destroy(struct fiber *fiber);

/* Whether @p address is in the guard below the stack. */
bool fiber_guards(const struct fiber *fiber, const void *address);

/* Lets @p fiber stand for the calling thread's own stack. It needs no fiber_destroy(). */
void fiber_adopt_thread(struct fiber *fiber);

/*
 * Makes the next switch to @p fiber call @p entry, which must end in fiber_exit(). Fibers with
 * different values of @p colour keep the tops of their stacks in different cache sets.
 */
void fiber_prepare(struct fiber *fiber, unsigned colour, void (*entry)(void *arg), void *arg);

/* Leaves @p from for good. */
_Noreturn void fiber_exit(struct fiber *from, struct fiber *to);

#ifndef PIMRT_UCONTEXT
/* Saves the callee-saved registers on this stack, and restores those on the stack at @p load. */
void fiber_jump(void **save, void *load);
#endif

#if defined(PIMRT_UCONTEXT) || defined(FIBER_ASAN) || defined(FIBER_TSAN)
#define FIBER_SLOW_SWITCH 1
void fiber_switch(struct fiber *from, struct fiber *to);
#else
static ALWAYS_INLINE void fiber_switch(struct fiber *from, struct fiber *to)
{
    fiber_jump(&from->stack_pointer, to->stack_pointer);
}
#endif

#endif
