/* Edge lists as people save them, and as they get broken. */
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "apps/graph/read.h"

/* Every sample holds the path 5 - 7 - 9000000000. */
static void expect_path(const char *path)
{
    struct graph graph;
    struct input_error error;
    if (!graph_read(path, false, &graph, &error))
        fail_msg("%s", error.text);
    assert_int_equal(graph.vertices, 3);
    assert_int_equal(graph.edges, 2);
    assert_memory_equal(graph.ids, ((uint64_t[]){5, 7, 9000000000}), 3 * sizeof(uint64_t));
    assert_memory_equal(graph.neighbours, ((uint32_t[]){1, 0, 2, 1}), 4 * sizeof(uint32_t));
    graph_free(&graph);
}

static void expect_refusal(const char *path, const char *cause)
{
    struct graph graph;
    struct input_error error;
    assert_false(graph_read(path, true, &graph, &error));
    assert_contains(error.text, path);
    assert_contains(error.text, cause);
}

static void spellings_read_alike(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "7 9000000000\n5 7",
        "# Nodes: 3 Edges: 5\r\n5\t7\r\n7 5\r\n\r\n 7  \t 9000000000 \r\n5 5\r\n5 7 # again\r\n",
        "\357\273\2775,7\r7,9000000000\r",
        "My graph\nSource;Target;Weight\n5;7;1,5\n;;\n\"7\";\"9000000000\";2\n",
        "5e0 7\n7 9E+09\n",
        ",src,dst\n0,5,7\n1,7,9000000000\n",
        "\tsource\ttarget\troad\n0\t5\t7\tRoute 66\n1\t7\t9000000000\t\n",
        "\"a\" \"b\"\n\"1\" 5 7\n\"2\" 7 9000000000\n",
        "note,source_id,target_id\nNo # 1,5,7\n2,7,9000000000\n",
        "id,u,v\n1,5,7\n2,7,9000000000\n",
        "label\tto\tfrom\na\t5\t7\nb\t7\t9000000000\n",
        "% sym\n5.0|7.0|\n+7 | 9000000000\xc2\xa0|\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        expect_path(scratch_file(texts[i], strlen(texts[i])));
}

/*
 * Every sample has the edges 1 - 2 of weight 0.5 and 2 - 3 of weight 2, and the first has vertex 4
 * too.
 */
static void formats_are_told_apart(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "%%MatrixMarket matrix coordinate real general\n%\n\n4 4 4\n2 1 .5\n1 2 9\n3 2 2e0\n3 3 1",
        "\n%%matrixmarket MATRIX Coordinate Real Symmetric\r\n3 3 2\r\n2 1 0.5\r\n3 2 2\r\n",
        "c roads\np sp 3 3\nc\na 1 2 0.5\na 2 3 2\na 3 2 7\n",
        "% asym posweighted\n% 2 3 3\n1 2 0.5 1234567\n2 3 2 1234568\n",
        "Source,Target,Type,Weight\n1,2,Undirected,0.5\n2,3,Undirected,2\n",
        "a;b;km\n1;2;0,500\n2;3;2\n",
        "1\t2\t0,5\n2\t3\t2,000\n",
    };
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        struct graph graph;
        struct input_error error;
        if (!graph_read(scratch_file(texts[i], strlen(texts[i])), true, &graph, &error))
            fail_msg("%s", error.text);
        assert_int_equal(graph.vertices, i ? 3 : 4);
        assert_int_equal(graph.edges, 2);
        assert_int_equal(graph.ids[2], 3);
        assert_memory_equal(graph.weights, ((double[]){0.5, 0.5, 2, 2}), 4 * sizeof(double));
        graph_free(&graph);
    }
}

static void ids_and_times_are_not_weights(void **state)
{
    (void)state;
    static const char *const texts[] = {"source,target,edge_id\n1,2,7\n",
                                        "# FromNodeId\tToNodeId\tTimestamp\n1\t2\t7\n"};
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++) {
        struct graph graph;
        struct input_error error;
        assert_true(graph_read(scratch_file(texts[i], strlen(texts[i])), true, &graph, &error));
        assert_near(graph.weights[0], 1, 0);
        graph_free(&graph);
    }
}

static void long_utf16_and_gzip_read_alike(void **state)
{
    (void)state;
    enum { REPEATS = 9000 };
    static const char lines[] = "5 7\r\n7 9000000000\r\n";
    static char wide[2 + sizeof lines * REPEATS * 2];
    for (size_t big = 0; big < 2; big++) {
        size_t length = 2;
        memcpy(memset(wide, 0, sizeof wide), big ? "\xfe\xff" : "\xff\xfe", 3);
        for (size_t i = 0; i < REPEATS * strlen(lines); i++, length += 2)
            wide[length + big] = lines[i % strlen(lines)];
        expect_path(scratch_file(wide, length));
        expect_refusal(scratch_file(wide, length - 5), ":18000: the file starts as UTF-16");
    }

    const char *path = scratch_file("", 0);
    gzFile file = gzopen(path, "wb");
    for (int i = 0; i < REPEATS; i++)
        gzputs(file, lines);
    assert_int_equal(gzclose(file), Z_OK);
    expect_path(path);
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    for (off_t cut = 1; cut < status.st_size - 2; cut += 37) {
        assert_int_equal(truncate(path, status.st_size - cut), 0);
        expect_refusal(path, "the gzip data is cut short");
    }
}

static void faults_name_their_line(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "there is no edge"},
        {"# only a comment\n", "there is no edge"},
        {"1 2\n3 four\n", ":2: \"four\" is not a vertex id"},
        {"1 two\n3 4\n", ":1: \"two\" is not a vertex id"},
        {"1 2\nfrom to\n", ":2: \"from\" is not a vertex id"},
        {"1 2\n#REF! 4\n", ":2: \"#REF!\" is not"},
        {"1 1.23457E+12\n", ":1: \"1.23457E+12\" is not"},
        {"1 2\n-3 4\n", ":2: \"-3\" is not"},
        {"source target\n1 10 20\n", ":2: 3 fields under 2 names"},
        {"source\ttarget\tweight\ttime\n1\t2\t\t99\n", ":2: the weight \"\" is not"},
        {"1 2.5\n", ":1: \"2.5\" is not"},
        {"1;1.000\n", ":1: \"1.000\" is not"},
        {"1,234 5,678\n", ":1: \"234 5\" is not"},
        {"1 9223372036854775808\n", ":1: \"9223372036854775808\" is not"},
        {"1 2\r\n\r\n3\r\n", ":3: an edge needs two"},
        {"1 2\n3 4 5 6\n", ":2: 4 fields, but the first edge, on line 1, has 2"},
        {"# Nodes: 3 Edges: 9\n1 2\n", ":1: this line promises 9 edges, but the file has 1"},
        {"1 2\n\033[2J 4\n", ":2: \"?[2J\" is not"},
        {"1 2 3\n2 3 -1\n", ":2: the weight -1 is negative"},
        {"1 2 3\n2 3 heavy\n", ":2: the weight \"heavy\" is not a finite number"},
        {"1 2 3\n2 3 1e999\n", ":2: the weight \"1e999\" is not a finite number"},
        {"1\t2\t1,234\n", ":1: the comma in \"1,234\" may be"},
        {"1;2;1,5\n2;3;1.234\n", ":2: line 2 has a decimal point and line 1"},
        {"% bip unweighted\n1 1\n", ":1: the graph is bipartite"},
        {"% sym unweighted\n% 2 3 3\n1 2\n", ":2: this line promises 2 edges"},
        {"p sp 1000000000000 1\n", ":1: this promises 1000000000000 vertices"},
        {"p sp 3 2\na 1 2 1\n", ":1: this line promises 2 edges, but the file has 1"},
        {"p sp 3 1\na 1 4 1\n", ":2: vertex 4 is outside 1 to 3"},
        {"c x\na 1 2 1\n", ":2: expected the DIMACS problem line"},
        {"%%MatrixMarket matrix array real general\n", ":1: a graph must be"},
        {"%%MatrixMarket matrix coordinate real general\n2 3 0\n", ":2: the matrix is 2 by 3"},
        {"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", ":3: 2 fields, but"},
        {"PK\3\4....", "a zip archive"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(scratch_file(cases[i][0], strlen(cases[i][0])), cases[i][1]);
    expect_refusal(scratch_file("1 2\n3\0 4\n", 9), ":2: a zero byte");
    expect_refusal("/no/such/graph", "No such file");
    expect_refusal("/", "Is a directory");
    expect_refusal("/dev/zero", ":1: a zero byte");

    static char endless[2 * INPUT_LONGEST_LINE];
    expect_refusal(scratch_file(memset(endless, '1', sizeof endless), sizeof endless),
                   ":1: the line is longer");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spellings_read_alike),
        cmocka_unit_test(formats_are_told_apart),
        cmocka_unit_test(ids_and_times_are_not_weights),
        cmocka_unit_test(long_utf16_and_gzip_read_alike),
        cmocka_unit_test(faults_name_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
