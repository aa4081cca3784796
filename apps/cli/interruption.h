/* What Ctrl-C and its like must not leave behind. The signal then ends the program as usual. */
#ifndef PIMRT_APPS_CLI_INTERRUPTION_H
#define PIMRT_APPS_CLI_INTERRUPTION_H

/* Has the file at @p path removed, until the next call. @p path must last; NULL is for none. */
void interruption_removes(const char *path);

/* Between two machines a trace is well formed. This has it lose its last bracket. */
void interruption_cuts_trace(const char *path);

#endif
