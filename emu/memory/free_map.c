#include "emu/memory/free_map.h"

enum { BITS = 64 }; /* In a word. */

static size_t words_for(size_t granules)
{
    size_t count = 1;
    while (count * BITS < granules)
        count *= 2;
    return count;
}

size_t free_map_bytes(size_t granules)
{
    return words_for(granules) * (sizeof(uint64_t) + 2 * sizeof(struct free_runs));
}

void free_map_init(struct free_map *map, void *memory, size_t granules)
{
    map->word_count = words_for(granules);
    map->words = memory;
    map->tree = (void *)((uint64_t *)memory + map->word_count);
}

static uint64_t word_at(const struct free_map *map, size_t word)
{
    return atomic_load_explicit(&map->words[word], memory_order_relaxed);
}

/* The bits of word number @p word that stand for the granules from @p first to @p last. */
static uint64_t mask_of(size_t word, size_t first, size_t last)
{
    uint64_t mask = UINT64_MAX;
    if (word == first / BITS)
        mask <<= first % BITS;
    if (word == last / BITS)
        mask &= UINT64_MAX >> (BITS - 1 - last % BITS);
    return mask;
}

static uint32_t low_ones(uint64_t bits)
{
    return ~bits ? (uint32_t)__builtin_ctzll(~bits) : BITS;
}

static uint32_t high_ones(uint64_t bits)
{
    return ~bits ? (uint32_t)__builtin_clzll(~bits) : BITS;
}

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static struct free_runs runs_of_word(uint64_t bits)
{
    struct free_runs runs = {low_ones(bits), high_ones(bits), 0};
    while (bits) {
        bits >>= __builtin_ctzll(bits);
        runs.longest = larger(runs.longest, low_ones(bits));
        bits &= bits + 1; /* Clears the run at the bottom. */
    }
    return runs;
}

/* The runs of two neighbouring parts together, each of @p width granules. */
static struct free_runs join(struct free_runs left, struct free_runs right, size_t width)
{
    return (struct free_runs){
        .leading = left.leading + (left.leading == width ? right.leading : 0),
        .trailing = right.trailing + (right.trailing == width ? left.trailing : 0),
        .longest = larger(larger(left.longest, right.longest), left.trailing + right.leading),
    };
}

void free_map_mark(struct free_map *map, size_t first, size_t count, bool is_free)
{
    const size_t last = first + count - 1;
    for (size_t word = first / BITS; word <= last / BITS; word++) {
        const uint64_t mask = mask_of(word, first, last);
        const uint64_t bits = is_free ? word_at(map, word) | mask : word_at(map, word) & ~mask;
        atomic_store_explicit(&map->words[word], bits, memory_order_relaxed);
        map->tree[map->word_count + word] = runs_of_word(bits);
    }
    size_t low = (map->word_count + first / BITS) / 2, high = (map->word_count + last / BITS) / 2;
    for (size_t width = BITS; low; low /= 2, high /= 2, width *= 2)
        for (size_t node = low; node <= high; node++)
            map->tree[node] = join(map->tree[2 * node], map->tree[2 * node + 1], width);
}

size_t free_map_find(const struct free_map *map, size_t count)
{
    size_t node = 1, start = 0;
    for (size_t half = map->word_count * BITS / 2; node < map->word_count; half /= 2) {
        node *= 2;
        const struct free_runs *left = &map->tree[node], *right = left + 1;
        if (left->longest >= count)
            continue;
        if ((size_t)left->trailing + right->leading >= count)
            return start + half - left->trailing;
        node++;
        start += half;
    }
    uint64_t starts = word_at(map, node - map->word_count);
    for (size_t length = 1; length < count; length++)
        starts &= starts >> 1;
    return start + (size_t)__builtin_ctzll(starts);
}

size_t free_map_run_before(const struct free_map *map, size_t granule)
{
    if (!granule)
        return 0;
    const size_t word = (granule - 1) / BITS, within = (granule - 1) % BITS + 1;
    size_t run = high_ones(word_at(map, word) << (BITS - within));
    bool goes_on = run == within;
    for (size_t node = map->word_count + word, width = BITS; goes_on && node > 1;
         node /= 2, width *= 2) {
        if (node % 2) {
            run += map->tree[node - 1].trailing;
            goes_on = map->tree[node - 1].trailing == width;
        }
    }
    return run;
}

size_t free_map_run_from(const struct free_map *map, size_t granule)
{
    const size_t word = granule / BITS;
    size_t run = low_ones(word_at(map, word) >> granule % BITS);
    bool goes_on = run == BITS - granule % BITS;
    for (size_t node = map->word_count + word, width = BITS; goes_on && node > 1;
         node /= 2, width *= 2) {
        if (node % 2 == 0) {
            run += map->tree[node + 1].leading;
            goes_on = map->tree[node + 1].leading == width;
        }
    }
    return run;
}

bool free_map_any(const struct free_map *map, size_t first, size_t last)
{
    for (size_t word = first / BITS; word <= last / BITS; word++)
        if (word_at(map, word) & mask_of(word, first, last))
            return true;
    return false;
}
