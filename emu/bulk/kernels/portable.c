/* The kernels for any processor: SSE2, NEON or plain words, as the compiler sees fit. */
#include "emu/bulk/kernels/sets.h"

#define VECTOR_BYTES 16
#define TARGET
#include "emu/bulk/kernels/execute.h"
#include "emu/bulk/kernels/transpose.h"

const struct kernels portable_kernels = {"portable", execute, write_rows, read_rows};
