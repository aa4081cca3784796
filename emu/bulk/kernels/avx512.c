/* The kernels for AVX-512. */
#include "emu/bulk/kernels/sets.h"

#ifdef __x86_64__
#define VECTOR_BYTES 64
#define TARGET __attribute__((target("avx512f")))
#include "emu/bulk/kernels/execute.h"
#include "emu/bulk/kernels/transpose.h"

const struct kernels avx512_kernels = {"avx512", execute, write_rows, read_rows};
#endif
