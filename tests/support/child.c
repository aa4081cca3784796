#include "tests/support/child.h"

#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/support.h"

struct child_outcome run_in_child(int (*body)(void *arg), void *arg)
{
    struct child_outcome outcome = {0};
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    assert_int_equal(fflush(NULL), 0);
    const pid_t child = fork();
    if (!child) {
        (void)signal(SIGSEGV, SIG_DFL); /* cmocka's handler would go on with the next test. */
        dup2(ends[1], STDERR_FILENO);
        alarm(60);
        _exit(body(arg));
    }
    close(ends[1]);
    size_t used = 0;
    for (ssize_t length;
         (length = read(ends[0], outcome.said + used, sizeof outcome.said - 1 - used)) > 0;)
        used += (size_t)length;
    close(ends[0]);
    assert_int_equal(waitpid(child, &outcome.status, 0), child);
    return outcome;
}
