/* The kernels at each vector width. Use kernels_find(), which knows what the processor can run. */
#ifndef PIMRT_EMU_BULK_KERNELS_SETS_H
#define PIMRT_EMU_BULK_KERNELS_SETS_H

#include "emu/bulk/array.h"

extern const struct kernels portable_kernels;
#ifdef __x86_64__
extern const struct kernels avx2_kernels, avx512_kernels;
#endif

/* A column of zeros and one of ones, which all sets share. */
extern const uint32_t constant_columns[2][CROSSBAR_ROWS];

#endif
