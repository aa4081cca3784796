/*
 * Seeded random numbers (SplitMix64) for repeatable programs. Cores share threads, so rand() would
 * make one core's numbers depend on the others' timing; give each core a stream instead.
 */
#ifndef PIMRT_RANDOM_H
#define PIMRT_RANDOM_H

#include <stdint.h>

/** Scrambles @p x, one to one. */
static inline uint64_t pim_random_mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/** The first state of stream number @p index under @p seed. */
static inline uint64_t pim_random_stream(uint64_t seed, uint64_t index)
{
    return pim_random_mix(pim_random_mix(seed + 1) + index);
}

static inline uint64_t pim_random(uint64_t *state)
{
    *state += UINT64_C(0x9e3779b97f4a7c15);
    return pim_random_mix(*state);
}

/** From 0 to @p bound - 1, with a bias under bound / 2^32. */
static inline uint32_t pim_random_below(uint64_t *state, uint32_t bound)
{
    return (uint32_t)((pim_random(state) >> 32) * bound >> 32);
}

/** At least 0, and less than 1. */
static inline double pim_random_real(uint64_t *state)
{
    return (double)(pim_random(state) >> 11) / 9007199254740992.0;
}

#endif
