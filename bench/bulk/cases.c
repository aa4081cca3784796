#include "bench/bulk/cases.h"

#include <time.h>

#include "bench/median.h"
#include "bench/settings.h"

enum { ROUNDS = 9, SAMPLES = 4096 };

#define THRESHOLD UINT32_C(0x9e3779b9)

static uint64_t added(uint32_t a, uint32_t b)
{
    return (uint32_t)(a + b);
}

static uint64_t below_threshold(uint32_t a, uint32_t b)
{
    (void)b;
    return a < THRESHOLD;
}

static uint64_t less(uint32_t a, uint32_t b)
{
    return a < b;
}

static uint64_t always(uint32_t a, uint32_t b)
{
    (void)a, (void)b;
    return 1;
}

static uint64_t first(uint32_t a, uint32_t b)
{
    (void)b;
    return a;
}

static uint64_t multiplied(uint32_t a, uint32_t b)
{
    return (uint32_t)((uint64_t)a * b);
}

/* No two cases share a destination, so none can pass on another's result. */
const struct bulk_case bulk_cases[BULK_CASES] = {
    {"add",
     "a + b",
     0.6,
     {PIM_BULK_ADD, {FIRST_FREE_COLUMN, 32}, {COLUMN_A, 32}, {COLUMN_B, 32}},
     added},
    {"compare",
     "a < a constant",
     1.2,
     {PIM_BULK_LESS, {FIRST_FREE_COLUMN + 32, 1}, {COLUMN_A, 32}, .value = THRESHOLD},
     below_threshold},
    {"compare-fields",
     "a < b",
     1.2,
     {PIM_BULK_LESS, {FIRST_FREE_COLUMN + 33, 1}, {COLUMN_A, 32}, {COLUMN_B, 32}},
     less},
    {"compare-tied",
     "a <= a copy of a",
     0,
     {PIM_BULK_LESS_EQUAL, {FIRST_FREE_COLUMN + 34, 1}, {COLUMN_A, 32}, {COLUMN_COPY_OF_A, 32}},
     always},
    {"sum",
     "of a, read back",
     1.2,
     {PIM_BULK_SUM, {FIRST_FREE_COLUMN + 48, 42}, {COLUMN_A, 32}},
     first},
    {"multiply",
     "a * b, the low 32 bits",
     0.2,
     {PIM_BULK_MUL, {FIRST_FREE_COLUMN + 96, 32}, {COLUMN_A, 32}, {COLUMN_B, 32}},
     multiplied},
};

struct job {
    pim_table *table;
    const pim_bulk_instruction *instruction;
    int status;
    uint64_t total;
};

static void issue(unsigned core, void *arg)
{
    struct job *job = arg;
    (void)core;
    if (job->instruction->op == PIM_BULK_SUM)
        job->status = pim_table_reduce(job->table, job->instruction, &job->total);
    else
        job->status =
            pim_table_issue(job->table, 0, pim_table_scopes(job->table), job->instruction, 1);
}

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool is_right(const struct bulk_case *test, const struct bulk_data *data, uint64_t total)
{
    const bool sums = test->instruction.op == PIM_BULK_SUM;
    for (uint64_t row = 0; sums && row < data->rows; row++)
        total -= test->reference(data->a[row], data->b[row]);
    for (uint64_t i = 0; i < SAMPLES; i++) {
        const uint64_t row = (data->rows - 1) * i / (SAMPLES - 1);
        uint64_t value = 0;
        if (data->c[row] != added(data->a[row], data->b[row]))
            return false;
        if (!sums && (pim_table_read(data->table, row, 1, test->instruction.dst, &value) ||
                      value != test->reference(data->a[row], data->b[row])))
            return false;
    }
    return total == 0;
}

const char *bulk_case_run(const struct bulk_case *test, const struct bulk_data *data,
                          struct bulk_result *result)
{
    struct job job = {.table = data->table, .instruction = &test->instruction};
    double ours[ROUNDS], peers[ROUNDS], ratios[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
        const double start_s = now_s();
        data->loop.add(data->c, data->a, data->b, data->rows);
        const double turn_s = now_s();
        /* A run ends only when the module has carried out all that was issued. */
        if (pim_spawn(data->machine, PIM_HOST, 1, issue, &job) || pim_run(data->machine))
            return pim_last_error();
        ours[round] = (double)data->rows / (now_s() - turn_s);
        /* A few rows can take less than the clock's step. */
        peers[round] = (double)data->rows / (turn_s > start_s ? turn_s - start_s : 1e-9);
        ratios[round] = ours[round] / peers[round];
        if (job.status < 0)
            return "the module refused the operation";
    }
    *result =
        (struct bulk_result){median(ours, ROUNDS), median(peers, ROUNDS), median(ratios, ROUNDS)};
    return is_right(test, data, job.total) ? NULL : "wrong result: it differs from plain C's";
}
