/*
 * The processor's floating-point environment: rounding, traps, flushing to zero, and the exception
 * flags. Reading it must take a few cycles, as every step does, and fegetenv() takes a hundred.
 *
 * Nearly all arithmetic raises the inexact flag, the engine's own too, and clearing a flag is slow.
 * So two environments that differ only in that flag count as the same.
 */
#ifndef PIMRT_EMU_ENGINE_HOST_FLOAT_MODE_H
#define PIMRT_EMU_ENGINE_HOST_FLOAT_MODE_H

#include <stdbool.h>
#include <stdint.h>

#if defined(__x86_64__)

/* MXCSR in the low half, then the x87 unit's control word and its flags. */
typedef uint64_t float_mode;

enum { X87_CONTROL_SHIFT = 32, X87_FLAGS_SHIFT = 48, X86_FLAGS = 0x3f, X86_INEXACT = 0x20 };

#define FLOAT_FLAGS ((uint64_t)X86_FLAGS << X87_FLAGS_SHIFT | X86_FLAGS)
#define FLOAT_INEXACT ((uint64_t)X86_INEXACT << X87_FLAGS_SHIFT | X86_INEXACT)

static inline float_mode float_mode_get(void)
{
    uint32_t mxcsr;
    uint16_t control, status;
    __asm__ volatile("stmxcsr %0; fnstcw %1; fnstsw %2" : "=m"(mxcsr), "=m"(control), "=a"(status));
    return mxcsr | (uint64_t)control << X87_CONTROL_SHIFT |
           (uint64_t)(status & X86_FLAGS) << X87_FLAGS_SHIFT;
}

#elif defined(__aarch64__)

/* FPSR in the low half, and FPCR in the high. */
typedef uint64_t float_mode;

#define FLOAT_FLAGS UINT64_C(0xffffffff)
#define FLOAT_INEXACT UINT64_C(0x10)

static inline float_mode float_mode_get(void)
{
    uint64_t control, status;
    __asm__ volatile("mrs %0, fpcr; mrs %1, fpsr" : "=r"(control), "=r"(status));
    return control << 32 | (uint32_t)status;
}

#else

#include <fenv.h>

typedef fenv_t float_mode;

static inline float_mode float_mode_get(void)
{
    float_mode mode;
    fegetenv(&mode);
    return mode;
}

#endif

void float_mode_set(float_mode mode);

/* Whether the two are known to compute alike. With @p flags, their flags must agree too. */
static inline bool float_modes_agree(float_mode a, float_mode b, bool flags)
{
#ifdef FLOAT_FLAGS
    return !((a ^ b) & ~(flags ? FLOAT_INEXACT : FLOAT_FLAGS));
#else
    (void)a, (void)b, (void)flags;
    return false;
#endif
}

#endif
