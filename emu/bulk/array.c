#include "emu/bulk/array.h"

#include "emu/bulk/kernels/sets.h"
#include "emu/engine/compiler.h"

_Alignas(CACHE_LINE) const uint32_t constant_columns[2][CROSSBAR_ROWS] = {
    [1] = {[0 ... CROSSBAR_ROWS - 1] = UINT32_MAX},
};

const struct kernels *kernels_find(enum kernel_choice choice)
{
    const bool any = choice == KERNELS_AUTO;
#ifdef __x86_64__
    /* A program's constructor may get here before the one that reads the processor's features. */
    __builtin_cpu_init();
    if ((any || choice == KERNELS_AVX512) && __builtin_cpu_supports("avx512f"))
        return &avx512_kernels;
    if ((any || choice == KERNELS_AVX2) && __builtin_cpu_supports("avx2"))
        return &avx2_kernels;
#endif
    return any || choice == KERNELS_PORTABLE ? &portable_kernels : NULL;
}
