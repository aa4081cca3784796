/* What a TPC-H query gave, for scripts and for people. */
#ifndef PIMRT_APPS_CLI_RUN_TPCH_RESULTS_H
#define PIMRT_APPS_CLI_RUN_TPCH_RESULTS_H

#include "apps/cli/report.h"
#include "apps/db/tpch/execute.h"

/* The result object of query @p number. */
json_t *tpch_result(unsigned number, const struct tpch_load *load,
                    const struct tpch_outcome *outcome);

/* Prints the rows of such a result under their column names, and then how the run went. */
void tpch_print(const pim_machine *machine, const json_t *result);

/* For the table of all queries, which has a line for each. */
void tpch_print_header(void);
void tpch_print_line(const pim_machine *machine, const json_t *result);

#endif
