#include "emu/engine/host/timer.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static const struct timer monotonic = {.cycles = false, .ns_per_tick = 1};

#ifdef __x86_64__

#include <cpuid.h>

enum { CALIBRATION_NS = 1000000, READING_TRIES = 8 };

/* The counter must tick evenly in all power states, and the kernel must not have given up on it. */
static bool counter_is_reliable(void)
{
    const unsigned power_leaf = 0x80000007;
    const unsigned invariant_bit = 1U << 8;
    unsigned a, b, c, d;
    if (!__get_cpuid(power_leaf, &a, &b, &c, &d) || !(d & invariant_bit))
        return false;

    FILE *file = fopen("/sys/devices/system/clocksource/clocksource0/current_clocksource", "re");
    if (!file)
        return false;
    char source[64];
    const bool trusted = fgets(source, sizeof source, file) &&
                         (strstr(source, "tsc") || strstr(source, "kvm-clock"));
    (void)fclose(file);
    return trusted;
}

struct reading {
    uint64_t ticks, ns;
};

/* Both clocks at one instant: the tightest of a few tries, in case of an interrupt. */
static struct reading read_both(void)
{
    struct reading best = {0};
    uint64_t tightest = UINT64_MAX;
    for (int i = 0; i < READING_TRIES; i++) {
        const uint64_t before = __builtin_ia32_rdtsc();
        const uint64_t ns = clock_ns(CLOCK_MONOTONIC);
        const uint64_t width = __builtin_ia32_rdtsc() - before;
        if (width < tightest) {
            tightest = width;
            best = (struct reading){before + width / 2, ns};
        }
    }
    return best;
}

static struct timer best_timer;

static void calibrate(void)
{
    best_timer = monotonic;
    if (!counter_is_reliable())
        return;
    const struct reading start = read_both();
    struct reading end;
    do
        end = read_both();
    while (end.ns - start.ns < CALIBRATION_NS);
    if (end.ticks > start.ticks)
        best_timer =
            (struct timer){true, (double)(end.ns - start.ns) / (double)(end.ticks - start.ticks)};
}

struct timer timer_choose(enum timer_choice choice)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (choice == TIMER_MONOTONIC)
        return monotonic;
    pthread_once(&once, calibrate);
    return best_timer;
}

#else

struct timer timer_choose(enum timer_choice choice)
{
    (void)choice;
    return monotonic;
}

#endif
