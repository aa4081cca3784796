/* The parallel search against a formula and against the sequential one. */
#include "tests/support/support.h"

#include <stdlib.h>

#include "apps/graph/bfs.h"
#include "apps/graph/generate.h"

static void a_grid_has_manhattan_depths(void **clock)
{
    enum { SIDE = 9 };
    struct graph_builder builder = {0};
    struct graph graph;
    for (uint64_t row = 0; row < SIDE; row++) {
        for (uint64_t column = 1; column < SIDE; column++) {
            assert_null(graph_builder_add(&builder, row * SIDE + column, row * SIDE + column - 1));
            assert_null(
                graph_builder_add(&builder, column * SIDE + row, (column - 1) * SIDE + row));
        }
    }
    assert_null(graph_builder_add(&builder, 1000, 1000));
    assert_true(graph_builder_finish(&builder, &graph));

    uint32_t depths[SIDE * SIDE + 1];
    pim_machine *machine = open_machine(clock, "preset=ndp");
    assert_null(bfs_run(machine, &graph, 0, depths));
    for (uint32_t vertex = 0; vertex < SIDE * SIDE; vertex++)
        assert_int_equal(depths[vertex], vertex / SIDE + vertex % SIDE);
    assert_int_equal(depths[graph.vertices - 1], BFS_UNREACHED);
    close_machine(machine);
    graph_free(&graph);
}

static void random_graphs_match_the_reference(void **clock)
{
    for (unsigned seed = 1; seed <= 8; seed++) {
        struct graph graph;
        uint32_t depths[512], expected[512];
        assert_true(graph_generate((uint64_t)seed * seed * 30, seed, &graph));
        assert_in_range(graph.vertices, 2, 512);
        pim_machine *machine =
            open_machine(clock, "seed=%u units=%u unit.cores=%u", seed, 1 + seed % 4, seed);
        assert_null(bfs_run(machine, &graph, graph.vertices / 2, depths));
        assert_true(bfs_reference(&graph, graph.vertices / 2, expected));
        assert_memory_equal(depths, expected, graph.vertices * sizeof *depths);
        close_machine(machine);
        graph_free(&graph);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(a_grid_has_manhattan_depths),
        ON_ALL_CLOCKS(random_graphs_match_the_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
