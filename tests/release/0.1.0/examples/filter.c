/* SELECT SUM(price * quantity) WHERE quantity < 10, on 100,000 rows in the bulk-bitwise module. */
#include <pimrt/pimrt.h>
#include <stdio.h>

enum { ROWS = 100000 };

static const pim_field price = {0, 16}, quantity = {16, 6};
static const pim_field few = {22, 1}, cost = {32, 22}, partial_sums = {64, 32};

static void query(unsigned index, void *table)
{
    const pim_bulk_instruction program[] = {
        {.op = PIM_BULK_LESS, .dst = few, .a = quantity, .value = 10},
        {.op = PIM_BULK_MUL, .dst = cost, .a = price, .b = quantity},
    };
    const pim_bulk_instruction sum = {
        .op = PIM_BULK_SUM, .dst = partial_sums, .a = cost, .where = few};
    uint64_t total;
    (void)index;
    if (!pim_table_issue(table, 0, pim_table_scopes(table), program, 2) &&
        !pim_table_reduce(table, &sum, &total))
        printf("the sum is %llu, after %.1f us\n", (unsigned long long)total, pim_now_ns() / 1000);
}

int main(void)
{
    static uint64_t prices[ROWS], quantities[ROWS];
    uint64_t expected = 0;
    for (uint64_t row = 0; row < ROWS; row++) {
        prices[row] = row % 50000;
        quantities[row] = row % 47;
        expected += quantities[row] < 10 ? prices[row] * quantities[row] : 0;
    }
    pim_machine *machine = pim_open("preset=bulk");
    pim_table *table = machine ? pim_table_new(machine, ROWS) : NULL;
    if (!table || pim_table_write(table, 0, ROWS, price, prices) ||
        pim_table_write(table, 0, ROWS, quantity, quantities) ||
        pim_spawn(machine, PIM_HOST, 1, query, table) || pim_run(machine)) {
        fprintf(stderr, "%s\n", pim_last_error());
        return 1;
    }
    printf("a plain loop gives %llu\n", (unsigned long long)expected);
    pim_close(machine);
    return 0;
}
