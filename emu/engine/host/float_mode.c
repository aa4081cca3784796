#include "emu/engine/host/float_mode.h"

#if defined(__x86_64__)

/* What fnstenv writes. The x87 flags can be set in no other way. */
struct x87_environment {
    uint32_t control, status, rest[5];
};

void float_mode_set(float_mode mode)
{
    const uint32_t mxcsr = (uint32_t)mode;
    if ((float_mode_get() ^ mode) >> X87_CONTROL_SHIFT) {
        struct x87_environment x87;
        __asm__ volatile("fnstenv %0" : "=m"(x87));
        x87.control = (uint16_t)(mode >> X87_CONTROL_SHIFT);
        x87.status = (x87.status & ~(uint32_t)X86_FLAGS) | (uint32_t)(mode >> X87_FLAGS_SHIFT);
        __asm__ volatile("fldenv %0" : : "m"(x87));
    }
    __asm__ volatile("ldmxcsr %0" : : "m"(mxcsr));
}

#elif defined(__aarch64__)

void float_mode_set(float_mode mode)
{
    __asm__ volatile("msr fpcr, %0; msr fpsr, %1" : : "r"(mode >> 32), "r"(mode & FLOAT_FLAGS));
}

#else

void float_mode_set(float_mode mode)
{
    fesetenv(&mode);
}

#endif
