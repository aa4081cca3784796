#include "apps/cli/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CANNOT_RUN = 127, MOST_OUTPUT_MB = 64, MOST_MESSAGE_BYTES = 4096 };

const char *scratch_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

FILE *scratch_file(void)
{
    char *path = formatted("%s/pimrt-XXXXXX", scratch_folder());
    const int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0)
        unlink(path);
    free(path);
    return descriptor < 0 ? NULL : allocated(fdopen(descriptor, "w+"));
}

char *own_executable(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : allocated(strdup(program_invocation_name));
}

pid_t process_start(const struct launch *launch)
{
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child)
        return child;
    (void)signal(launch->orphan_signal, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, launch->orphan_signal);
    if (getppid() != parent)
        _exit(CANNOT_RUN);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        dup2(launch->streams[stream], stream);
        /* If ours was closed, the file already had this number, and dup2() did nothing. */
        fcntl(stream, F_SETFD, 0);
    }
    if (launch->settings)
        setenv(SETTINGS_VARIABLE, launch->settings, true);
    const char *name = launch->argv[0];
    execvp(strcmp(name, THIS_PIMRT) ? name : own_executable(), launch->argv);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", name, strerror(errno));
    _exit(CANNOT_RUN);
}

char *process_wait(pid_t child)
{
    int status;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return formatted("cannot wait for it: %s", strerror(errno));
    if (WIFSIGNALED(status))
        return formatted("signal %d (%s)", WTERMSIG(status), strsignal(WTERMSIG(status)));
    return WEXITSTATUS(status) ? formatted("exit status %d", WEXITSTATUS(status)) : NULL;
}

static off_t size_of(FILE *file)
{
    return file ? lseek(fileno(file), 0, SEEK_END) : 0;
}

/* Reads at most the last @p most bytes, and closes the file. */
static json_t *take_end(FILE *file, off_t most)
{
    const off_t size = size_of(file), wanted = size < most ? size : most;
    char *bytes = allocated(malloc((size_t)wanted + 1));
    const ssize_t length = file ? pread(fileno(file), bytes, (size_t)wanted, size - wanted) : 0;
    json_t *text = json_of_bytes(bytes, length > 0 ? (size_t)length : 0);
    free(bytes);
    if (file)
        (void)fclose(file);
    return text;
}

struct capture process_capture(char *const *argv, const char *settings)
{
    struct capture capture = {0};
    const off_t most_output = (off_t)MOST_OUTPUT_MB << 20;
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    FILE *output = scratch_file(), *messages = scratch_file();
    if (nothing < 0 || !output || !messages) {
        capture.failure = formatted("cannot write in %s: %s", scratch_folder(), strerror(errno));
    } else {
        const pid_t child = process_start(
            &(struct launch){argv, settings, {nothing, fileno(output), fileno(messages)}, SIGKILL});
        capture.failure =
            child < 0 ? formatted("cannot start it: %s", strerror(errno)) : process_wait(child);
    }
    if (!capture.failure && size_of(output) > most_output)
        capture.failure = formatted("it printed over %d MB", MOST_OUTPUT_MB);
    capture.output = take_end(output, capture.failure ? 0 : most_output);
    capture.messages = take_end(messages, MOST_MESSAGE_BYTES);
    if (nothing >= 0)
        close(nothing);
    return capture;
}

void capture_free(struct capture *capture)
{
    json_decref(capture->output);
    json_decref(capture->messages);
    free(capture->failure);
}
