/* What the commands of pimrt share: their exit status, their options, and the machine they open. */
#ifndef PIMRT_APPS_CLI_CLI_H
#define PIMRT_APPS_CLI_CLI_H

#include <argp.h>
#include <pimrt/pimrt.h>

enum exit_status { EXIT_DONE, EXIT_RUN_FAILED, EXIT_BAD_INPUT };

/* Each gets its own arguments, with its full name in argv[0]. */
typedef enum exit_status command(int argc, char **argv);
command command_info, command_bench_set, command_bench_queue, command_bench_sync,
    command_bench_engine, command_bench_locked, command_bench_noc, command_litmus,
    command_run_graph, command_run_series, command_run_tpch, command_bench_bulk, command_run_ycsb,
    command_sweep, command_demo, command_reproduce;

/* The options of every command that emulates. */
struct machine_options {
    char *pairs; /* For pim_open(), in the order given; NULL if there is none. */
    bool json;
    bool check_only; /* How a sweep tries a point: cli_open() prints the machine and exits. */
};

/* As a command's argp children; its first child input must be a struct machine_options. */
extern const struct argp_child machine_argp_children[];

/* Adds KEY="VALUE" to the pairs, quoted so that any text stays one value. */
void machine_options_add(struct machine_options *options, const char *key, const char *value);

/*
 * Opens a machine from the command's @p defaults, the user's options, and then what the command
 * @p requires. @return NULL after printing why.
 */
pim_machine *cli_open(const struct machine_options *options, const char *defaults,
                      const char *requires);

/* Prints "pimrt: " and the message on standard error. @return @p status. */
__attribute__((format(printf, 2, 3))) enum exit_status complain(enum exit_status status,
                                                                const char *format, ...);

_Noreturn void out_of_memory(void);

/* These read an option's value, or end the program with a usage error. */
uint64_t option_integer(const struct argp_state *state, const char *option, const char *text,
                        uint64_t least, uint64_t most);
double option_real(const struct argp_state *state, const char *option, const char *text,
                   double least, double most);

/* A list such as "1,2,4", each from 1 to @p most. @return How many there are. */
size_t option_counts(const struct argp_state *state, const char *option, char *text, uint32_t most,
                     uint32_t *counts, size_t room);

/* The index of @p text among the names that @p name_at lists, up to its first NULL. */
size_t option_choice(const struct argp_state *state, const char *option, const char *text,
                     const char *(*name_at)(size_t index));

#endif
