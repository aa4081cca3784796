#include "bench/bulk/data.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bench/settings.h"

enum { MB = 1 << 20, HUGE_PAGE_BYTES = 2 * MB, BATCH_ROWS = 2048 };

/* On huge pages like the scopes, so that the loop has no handicap. */
static uint32_t *array_new(size_t bytes)
{
    uint32_t *array = aligned_alloc(HUGE_PAGE_BYTES, bytes);
    if (!array)
        return NULL;
    (void)madvise(array, bytes, MADV_HUGEPAGE);
    return memset(array, 0, bytes);
}

static bool copy_in(const struct bulk_data *data, uint16_t column, const uint32_t *array)
{
    uint64_t values[BATCH_ROWS];
    for (uint64_t row = 0; row < data->rows; row += BATCH_ROWS) {
        const uint64_t count = data->rows - row < BATCH_ROWS ? data->rows - row : BATCH_ROWS;
        for (uint64_t i = 0; i < count; i++)
            values[i] = array[row + i];
        if (pim_table_write(data->table, row, count, (pim_field){column, 32}, values))
            return false;
    }
    return true;
}

const char *bulk_data_make(struct bulk_data *data, pim_machine *machine, uint64_t rows)
{
    const size_t pages = (rows * sizeof(uint32_t) + HUGE_PAGE_BYTES - 1) / HUGE_PAGE_BYTES;
    *data = (struct bulk_data){
        .machine = machine,
        .table = pim_table_new(machine, rows),
        .rows = rows,
        .array_bytes = pages * HUGE_PAGE_BYTES,
        .loop = plain_loop_best(),
    };
    if (!data->table)
        return pim_last_error();
    data->a = array_new(data->array_bytes);
    data->b = array_new(data->array_bytes);
    data->c = array_new(data->array_bytes);
    if (!data->a || !data->b || !data->c)
        return "out of memory";

    uint64_t random = pim_random_stream(setting_seed(machine), 0);
    for (uint64_t row = 0; row < rows; row++) {
        const uint64_t both = pim_random(&random);
        data->a[row] = (uint32_t)both;
        data->b[row] = (uint32_t)(both >> 32);
    }
    return copy_in(data, COLUMN_A, data->a) && copy_in(data, COLUMN_B, data->b) &&
                   copy_in(data, COLUMN_COPY_OF_A, data->a)
               ? NULL
               : pim_last_error();
}

void bulk_data_free(struct bulk_data *data)
{
    free(data->a);
    free(data->b);
    free(data->c);
}

static double resident_bytes(void)
{
    char text[128] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return 0;
    const char *second = fgets(text, sizeof text, file) ? strchr(text, ' ') : NULL;
    (void)fclose(file);
    return second ? strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) : 0;
}

struct bulk_memory bulk_data_memory(const struct bulk_data *data)
{
    const double scope_bytes = PIM_SCOPE_ROWS * (PIM_SCOPE_COLUMNS / 8.0);
    return (struct bulk_memory){
        .used_mb = (resident_bytes() - 3 * (double)data->array_bytes) / MB,
        .target_mb = 1.1 * (double)pim_table_scopes(data->table) * scope_bytes / MB + 50,
    };
}
