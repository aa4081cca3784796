/*
 * The vector that the kernels are written in. Each set of them is a file that defines VECTOR_BYTES
 * and the functions' TARGET, and then includes the headers of this folder.
 */
#ifndef PIMRT_EMU_BULK_KERNELS_VECTOR_H
#define PIMRT_EMU_BULK_KERNELS_VECTOR_H

#include "emu/bulk/array.h"
#include "emu/engine/compiler.h"

#if VECTOR_BYTES == 64
#include <immintrin.h>
#endif

#define KERNEL static TARGET
#define STEP static ALWAYS_INLINE TARGET
#define UNROLLED _Pragma("GCC unroll 16")

typedef uint32_t vector __attribute__((vector_size(VECTOR_BYTES), may_alias));

enum {
    LANES = VECTOR_BYTES / sizeof(uint32_t),
    COLUMN_VECTORS = CROSSBAR_ROWS / LANES,
    LINE_VECTORS = CACHE_LINE / VECTOR_BYTES,
};

STEP vector broadcast(uint32_t word)
{
    return (vector){0} + word;
}

STEP vector all_or_none(bool all)
{
    return broadcast(all ? UINT32_MAX : 0);
}

STEP uint32_t or_of_lanes(vector bits)
{
    uint32_t word = 0;
    for (unsigned lane = 0; lane < LANES; lane++)
        word |= bits[lane];
    return word;
}

/* Into the second-level cache: lines 4 KB apart would evict each other from the first. */
STEP void prefetch_far(const void *address)
{
    __builtin_prefetch(address, 0, 2);
}

/* With AVX-512, any function of three vectors is one instruction, which compilers often miss. */
#define BY_TRUTH_TABLE(a, b, c, table)                                                             \
    (vector) _mm512_ternarylogic_epi32((__m512i)(a), (__m512i)(b), (__m512i)(c), table)

STEP vector xor_and(vector a, vector b, vector c)
{
#if VECTOR_BYTES == 64
    return BY_TRUTH_TABLE(a, b, c, 0x78);
#else
    return a ^ (b & c);
#endif
}

/* Adds a, b and *carry. @return The low bit, with the high one left in *carry. */
STEP vector full_add(vector a, vector b, vector *carry)
{
    const vector c = *carry;
#if VECTOR_BYTES == 64
    *carry = BY_TRUTH_TABLE(c, a, b, 0xe8);
    return BY_TRUTH_TABLE(a, b, c, 0x96);
#else
    *carry = (a & b) | ((a ^ b) & c);
    return a ^ b ^ c;
#endif
}

#endif
