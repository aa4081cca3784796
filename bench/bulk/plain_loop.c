#include "bench/bulk/plain_loop.h"

/* Explicit vectors, because gcc at -O2 may leave a scalar loop scalar. */
#define ADD_LOOP(name, bytes, ...)                                                                 \
    __attribute__((__VA_ARGS__)) static void name(uint32_t *c, const uint32_t *a,                  \
                                                  const uint32_t *b, size_t count)                 \
    {                                                                                              \
        typedef uint32_t vector __attribute__((vector_size(bytes), may_alias));                    \
        for (size_t i = 0; i < count; i += sizeof(vector) / sizeof *c)                             \
            *(vector *)&c[i] = *(const vector *)&a[i] + *(const vector *)&b[i];                    \
    }

ADD_LOOP(add_portable, 16, noinline)

#ifdef __x86_64__
ADD_LOOP(add_avx2, 32, target("avx2"))
ADD_LOOP(add_avx512, 64, target("avx512f"))
#endif

struct plain_loop plain_loop_best(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f"))
        return (struct plain_loop){"avx512", add_avx512};
    if (__builtin_cpu_supports("avx2"))
        return (struct plain_loop){"avx2", add_avx2};
#endif
    return (struct plain_loop){"portable", add_portable};
}
