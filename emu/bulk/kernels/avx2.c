/* The kernels for AVX2. */
#include "emu/bulk/kernels/sets.h"

#ifdef __x86_64__
#define VECTOR_BYTES 32
#define TARGET __attribute__((target("avx2")))
#include "emu/bulk/kernels/execute.h"
#include "emu/bulk/kernels/transpose.h"

const struct kernels avx2_kernels = {"avx2", execute, write_rows, read_rows};
#endif
