#include "emu/engine/fiber.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef FIBER_ASAN
#include <sanitizer/asan_interface.h>
#endif
#ifdef FIBER_TSAN
#include <sanitizer/tsan_interface.h>
#endif
#if __has_include(<valgrind/valgrind.h>)
#include <valgrind/valgrind.h>
#else
#define VALGRIND_STACK_REGISTER(low, high) 0
#define VALGRIND_STACK_DEREGISTER(id) (void)(id)
#endif

enum {
    GUARD_BYTES = 64 * 1024, /* Whole pages of every size, and too wide for most frames to skip. */
    COLOURS = 48,
    HUGE_PAGE_BYTES = 2 << 20,
};

bool fiber_create(struct fiber *fiber, size_t stack_bytes)
{
    char *mapping = mmap(NULL, GUARD_BYTES + stack_bytes, PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (mapping == MAP_FAILED)
        return false;
    char *stack = mapping + GUARD_BYTES;
    if (mprotect(stack, stack_bytes, PROT_READ | PROT_WRITE)) {
        const int cause = errno;
        munmap(mapping, GUARD_BYTES + stack_bytes);
        errno = cause;
        return false;
    }
    /* Where huge pages are the default, the first touch would cost 2 MB. */
    if (stack_bytes >= HUGE_PAGE_BYTES)
        madvise(stack, stack_bytes, MADV_NOHUGEPAGE);
    *fiber = (struct fiber){.stack = stack, .stack_bytes = stack_bytes};
    fiber->valgrind_id = VALGRIND_STACK_REGISTER(stack, stack + stack_bytes);
    return true;
}

bool fiber_guards(const struct fiber *fiber, const void *address)
{
    return fiber->stack && (uintptr_t)fiber->stack - 1 - (uintptr_t)address < GUARD_BYTES;
}

/* Makes the sanitizers forget the frames of the fiber's last occupant. */
static void forget_frames(struct fiber *fiber)
{
#ifdef FIBER_ASAN
    ASAN_UNPOISON_MEMORY_REGION(fiber->stack, fiber->stack_bytes);
#endif
#ifdef FIBER_TSAN
    if (fiber->tsan)
        __tsan_destroy_fiber(fiber->tsan);
    fiber->tsan = NULL;
#endif
    (void)fiber;
}

void fiber_destroy(struct fiber *fiber)
{
    if (!fiber->stack)
        return;
    forget_frames(fiber);
    VALGRIND_STACK_DEREGISTER(fiber->valgrind_id);
    munmap(fiber->stack - GUARD_BYTES, GUARD_BYTES + fiber->stack_bytes);
    fiber->stack = NULL;
}

void fiber_adopt_thread(struct fiber *fiber)
{
    *fiber = (struct fiber){0};
#ifdef FIBER_TSAN
    fiber->tsan = __tsan_get_current_fiber();
#endif
}

/* Completes a switch on the new stack. This is also how ASan tells us a thread's own stack. */
static void arrive(struct fiber *fiber, void *fake_stack)
{
#ifdef FIBER_ASAN
    __sanitizer_finish_switch_fiber(fake_stack, (const void **)&fiber->came_from->stack,
                                    &fiber->came_from->stack_bytes);
#endif
    (void)fiber;
    (void)fake_stack;
}

/* @p fake_stack is NULL if @p from never runs again. */
static ALWAYS_INLINE void leave(struct fiber *from, struct fiber *to, void **fake_stack)
{
    (void)fake_stack;
#ifdef FIBER_ASAN
    to->came_from = from;
    __sanitizer_start_switch_fiber(fake_stack, to->stack, to->stack_bytes);
#endif
#ifdef PIMRT_UCONTEXT
    ucontext_t *context = &to->context;
#else
    void *stack_pointer = to->stack_pointer;
#endif
#ifdef FIBER_TSAN
    __tsan_switch_to_fiber(to->tsan, 0);
#endif
#ifdef PIMRT_UCONTEXT
    swapcontext(&from->context, context);
#else
    fiber_jump(&from->stack_pointer, stack_pointer);
#endif
}

#ifdef FIBER_SLOW_SWITCH
void fiber_switch(struct fiber *from, struct fiber *to)
{
    void *fake_stack = NULL;
    leave(from, to, &fake_stack);
    arrive(from, fake_stack);
}
#endif

void fiber_exit(struct fiber *from, struct fiber *to)
{
    leave(from, to, NULL);
    abort();
}

static void begin(struct fiber *fiber)
{
    arrive(fiber, NULL);
    fiber->entry(fiber->arg);
}

#ifdef PIMRT_UCONTEXT

/* makecontext() passes only ints. */
union split_pointer {
    struct fiber *fiber;
    int halves[2];
};

static void begin_from_halves(int first, int second)
{
    begin((union split_pointer){.halves = {first, second}}.fiber);
}

static void lay_first_frame(struct fiber *fiber, size_t usable_bytes)
{
    union split_pointer split = {.halves = {0, 0}};
    split.fiber = fiber;
    getcontext(&fiber->context);
    fiber->context.uc_stack = (stack_t){.ss_sp = fiber->stack, .ss_size = usable_bytes};
    fiber->context.uc_link = NULL;
    makecontext(&fiber->context, (void (*)(void))begin_from_halves, 2, split.halves[0],
                split.halves[1]);
}

#else

/* Calls the function in one saved register with the argument in another; see fiber_jump.S. */
void fiber_trampoline(void);

#ifdef __x86_64__
enum { FRAME_WORDS = 9, FRAME_FUNCTION = 3, FRAME_ARGUMENT = 4, FRAME_RETURN = 6 };
#else
enum { FRAME_WORDS = 20, FRAME_FUNCTION = 0, FRAME_ARGUMENT = 1, FRAME_RETURN = 11 };
#endif

static void lay_first_frame(struct fiber *fiber, size_t usable_bytes)
{
    const uintptr_t frame[FRAME_WORDS] = {
        [FRAME_FUNCTION] = (uintptr_t)begin,
        [FRAME_ARGUMENT] = (uintptr_t)fiber,
        [FRAME_RETURN] = (uintptr_t)fiber_trampoline,
    };
    fiber->stack_pointer = memcpy(fiber->stack + usable_bytes - sizeof frame, frame, sizeof frame);
}

#endif

void fiber_prepare(struct fiber *fiber, unsigned colour, void (*entry)(void *arg), void *arg)
{
    forget_frames(fiber);
#ifdef FIBER_TSAN
    fiber->tsan = __tsan_create_fiber(0);
#endif
    fiber->entry = entry;
    fiber->arg = arg;
    lay_first_frame(fiber, fiber->stack_bytes - (size_t)(colour % COLOURS) * CACHE_LINE);
}
