#include "apps/cli/child.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool child_start(struct child *child, char *const *argv, const char *input)
{
    struct launch launch = {argv, .orphan_signal = SIGKILL};
    bool ready = true;
    *child = (struct child){.id = -1};
    for (int stream = STDIN_FILENO; ready && stream <= STDERR_FILENO; stream++) {
        child->streams[stream] = scratch_file();
        ready = child->streams[stream];
        launch.streams[stream] = ready ? fileno(child->streams[stream]) : -1;
    }
    if (ready && input)
        ready =
            pwrite(launch.streams[STDIN_FILENO], input, strlen(input), 0) == (ssize_t)strlen(input);
    /* If our own parent left it ignored, no exit status would reach us. */
    (void)signal(SIGCHLD, SIG_DFL);
    if (ready && (child->id = process_start(&launch)) > 0)
        return true;
    const int error = errno;
    child_close(child);
    errno = error;
    return false;
}

char *child_text(const struct child *child, int stream)
{
    char *text = NULL;
    size_t room = 0;
    rewind(child->streams[stream]);
    if (getdelim(&text, &room, '\0', child->streams[stream]) >= 0)
        return text;
    free(text);
    return allocated(strdup(""));
}

void child_close(struct child *child)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        if (child->streams[stream])
            (void)fclose(child->streams[stream]);
}
