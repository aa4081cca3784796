/* Shell completion: prints what could stand in place of a command's last word, one to a line. */
#ifndef PIMRT_APPS_CLI_COMPLETE_H
#define PIMRT_APPS_CLI_COMPLETE_H

#include "apps/cli/cli.h"

/* Prints @p candidate if it starts with @p typed. */
void complete_word(const char *typed, const char *candidate);

/*
 * Completes @p typed, which follows @p previous, as an option of the command @p name or as its
 * value, without running the command. It prints nothing where a file's name may be meant.
 */
_Noreturn void complete_option(command *run, char *name, const char *previous, const char *typed);

/* During complete_option(), offers the names that @p name_at lists and exits. Else it returns. */
void complete_choices(const char *(*name_at)(size_t index));

/* Declares the choices for a command's argument. Call it before options_parse(). */
void complete_argument_from(const char *(*name_at)(size_t index));

#endif
