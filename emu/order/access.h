/* One access to shared memory or to a scope, and what it does to a word. */
#ifndef PIMRT_EMU_ORDER_ACCESS_H
#define PIMRT_EMU_ORDER_ACCESS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum memory_op {
    MEMORY_LOAD,
    MEMORY_STORE,
    MEMORY_SWAP, /* This and the following are atomic, and give the old value. */
    MEMORY_ADD,
    MEMORY_AND,
    MEMORY_OR,
    MEMORY_XOR,
    MEMORY_COMPARE_SWAP,
    MEMORY_READ_LINE,  /* For a cache or an SE, which needs only the time that it takes. */
    MEMORY_WRITE_LINE, /* Likewise, and with no reply. */
    MEMORY_FLUSH,      /* The rest are for scopes alone, and the last two for a whole one. */
    MEMORY_PREFETCH,
    MEMORY_OPERATE,
    MEMORY_SCOPE_FENCE,
};

struct access {
    uint64_t address;
    uint64_t value;
    uint64_t expected; /* Of a compare-and-swap. */
    enum memory_op op;
    uint32_t bytes;  /* 4 or 8, aligned. */
    uint64_t fields; /* Of an operation. emu/bulk/request.h says how a scope's accesses differ. */
};

enum { SCOPE_BITS = 21 };

#define IN_A_SCOPE (UINT64_C(1) << 63)

static inline bool access_is_scoped(const struct access *access)
{
    return access->address & IN_A_SCOPE;
}

static inline uint32_t address_scope(uint64_t address)
{
    return (uint32_t)(address >> SCOPE_BITS);
}

static inline uint64_t access_word(const struct access *access)
{
    return access->address & ~(uint64_t)(sizeof(uint64_t) - 1);
}

static inline bool access_writes(enum memory_op op)
{
    return op != MEMORY_LOAD && op != MEMORY_READ_LINE;
}

static inline bool access_reads(enum memory_op op)
{
    return op != MEMORY_STORE && op != MEMORY_WRITE_LINE;
}

static inline uint64_t access_cut(const struct access *access, uint64_t value)
{
    return access->bytes == sizeof(uint32_t) ? (uint32_t)value : value;
}

/* Reads the access's bytes of the word at @p word. */
static inline uint64_t access_read(const struct access *access, const void *word)
{
    uint64_t wide;
    uint32_t narrow;
    if (access->bytes == sizeof wide)
        return memcpy(&wide, word, sizeof wide), wide;
    return memcpy(&narrow, (const char *)word + access->address % sizeof wide, sizeof narrow),
           narrow;
}

/* What a writing access leaves where @p old was. */
static inline uint64_t access_result(const struct access *access, uint64_t old)
{
    switch (access->op) {
    case MEMORY_ADD:
        return old + access->value;
    case MEMORY_AND:
        return old & access->value;
    case MEMORY_OR:
        return old | access->value;
    case MEMORY_XOR:
        return old ^ access->value;
    case MEMORY_COMPARE_SWAP:
        return old == access_cut(access, access->expected) ? access->value : old;
    default:
        return access->value;
    }
}

/* Performs the access on the word at @p word. @return What it read. */
static inline uint64_t access_perform(const struct access *access, void *word)
{
    const uint64_t old = access_reads(access->op) ? access_read(access, word) : 0;
    const uint64_t wide = access_result(access, old);
    const uint32_t narrow = (uint32_t)wide;
    if (access_writes(access->op) && access->bytes == sizeof wide)
        memcpy(word, &wide, sizeof wide);
    else if (access_writes(access->op))
        memcpy((char *)word + access->address % sizeof wide, &narrow, sizeof narrow);
    return old;
}

#endif
