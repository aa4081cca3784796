/* Time series as people save them, and as they get broken. */
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/series/series.h"

/* Every sample is 1.5, a gap, and -20. */
static void spellings_read_alike(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"1.5\nNaN\n-20"},
        {"  1.5e0\r\n\r\n\"\"\r\n -2.0E+01\r\n"},
        {"level\n1,5\n#N/A\n-20\n"},
        {"timestamp,x\n2014-07-01 00:00,1.5\n2014-07-01 00:30,\n,\n2014-07-01 01:00,-20\n"},
        {"2014-07-01,1.5\n2014-07-02,NA\n2014-07-03,-20\n"},
        {"My readings\n\nZeit;Wert\n\"01.07.2014\";\"1,5\"\n02.07.2014;\n03.07.2014;-20,0\n"},
        {"time\tnote\tlevel\n1\t\t1.5\n2\tfell off\t\n3\t\t-20\n", "level"},
        {"time,sensor,value\n1,Pump # 3,1.5\n2,Pump # 3,\n3,Pump # 3,-20\n"},
        {",0\n0,1.5\n1,\n2,-20\n"},
        {"a,Value,b\n1,1.5,1\n2,,2\n3,-20,3\n"},
        {"a,\"b, c\"\n1,1.5\n2,null\n3,-20\n", "B, C"},
        {"# epoch value\n100 1.5\n101 nan\n102 -20\n", "2"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct time_series series;
        struct input_error error;
        if (!series_read(scratch_file(cases[i][0], strlen(cases[i][0])), cases[i][1], &series,
                         &error))
            fail_msg("case %zu: %s", i, error.text);
        assert_int_equal(series.count, 3);
        assert_near(series.values[0], 1.5, 0);
        assert_true(isnan(series.values[1]));
        assert_near(series.values[2], -20, 0);
        free(series.values);
    }
}

static void faults_name_their_line(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"", "there is no number"},
        {"value\n", "there is no number"},
        {"1\n2\nthree\n", ":3: the value \"three\" is not a finite number"},
        {"t,v\n1,2\nTotal,2\n", ":3: \"Total\" looks like a summary"},
        {"inf\n1\n", ":1: the value \"inf\" is not"},
        {"1\ninf\n", ":2: the value \"inf\" is not"},
        {"t,v\n1,2\n2,3,4\n", ":3: 3 fields, but the first row, on line 2, has 2"},
        {"t,v\n1,2\n2\n", ":3: 1 fields"},
        {"a,b\n1,2\n", ":2: several columns have numbers; give --column one of \"a\", \"b\""},
        {"1,5\n2,5\n", "if that comma is a decimal mark"},
        {"a,b\n1,2\n", ":2: there is no column c", "c"},
        {"t,v\n1,\"1,234\"\n2,17\n", ":2: the comma in \"1,234\" may be"},
        {"t;v\n1;1.234,5\n", "no column has numbers"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct time_series series;
        struct input_error error;
        assert_false(series_read(scratch_file(cases[i][0], strlen(cases[i][0])), cases[i][2],
                                 &series, &error));
        assert_contains(error.text, cases[i][1]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(spellings_read_alike),
                                       cmocka_unit_test(faults_name_their_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
