/* Hints to the compiler and the processor. */
#ifndef PIMRT_EMU_ENGINE_COMPILER_H
#define PIMRT_EMU_ENGINE_COMPILER_H

#include <stddef.h>

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define COLD __attribute__((cold, noinline))
#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum {
    CACHE_LINE = 64,
    /*
     * Adjacent-line prefetch pairs lines, so data that different threads write is this far apart.
     */
    NO_SHARING = 2 * CACHE_LINE,
};

/* One step of a spin loop. */
static inline void cpu_relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("yield");
#endif
}

#endif
