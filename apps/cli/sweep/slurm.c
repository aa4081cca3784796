#include "apps/cli/sweep/slurm.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Slurm's default MaxArraySize allows no more, so a task may run several points in turn. */
enum { MOST_TASKS = 1000 };

#define RECORD_PATH "%s/%s-%zu.json"

static void print_head(const struct plan *plan, size_t tasks, const struct job_site *site,
                       const char *folder)
{
    printf("#!/bin/sh\n#SBATCH --job-name=pimrt-sweep\n#SBATCH --array=0-%zu\n#SBATCH --ntasks=1\n"
           "#SBATCH %s\nfolder=",
           tasks - 1, plan->native ? "--exclusive" : "--cpus-per-task=1");
    char *absolute =
        *folder == '/' ? formatted("%s", folder) : formatted("%s/%s", site->folder, folder);
    write_shell_word(stdout, absolute);
    free(absolute);
    puts("\nmkdir -p \"$folder\" || exit\nstatus=0\ncase ${SLURM_ARRAY_TASK_ID:?} in");
}

void slurm_print(const struct journal *journal, const struct job_site *site, const char *folder)
{
    const struct plan *plan = journal->plan;
    const size_t jobs = plan->points - journal->done;
    const size_t per_task = (jobs + MOST_TASKS - 1) / MOST_TASKS;
    print_head(plan, (jobs + per_task - 1) / per_task, site, folder);
    for (size_t point = 0, job = 0; point < plan->points; point++) {
        if (journal->entries[point].state == POINT_DONE)
            continue;
        if (job % per_task == 0)
            printf("%zu)\n", job / per_task);
        /* A task that Slurm runs twice must not empty the record of its first run. */
        printf("    record=" RECORD_PATH "\n    ", "$folder", plan->id, point);
        job_write(stdout, plan, point, site);
        puts(" >\"$record.$$\" || status=1\n    mv \"$record.$$\" \"$record\" || status=1");
        if (++job % per_task == 0 || job == jobs)
            puts("    ;;");
    }
    puts("esac\nexit $status");
}

enum exit_status slurm_collect(struct journal *journal, const char *folder)
{
    enum exit_status status = EXIT_DONE;
    char *line = NULL;
    size_t room = 0;
    for (size_t point = 0; point < journal->plan->points && status == EXIT_DONE; point++) {
        if (journal->entries[point].state == POINT_DONE)
            continue;
        char *path = formatted(RECORD_PATH, folder, journal->plan->id, point);
        FILE *file = fopen(path, "re");
        if (!file && errno != ENOENT)
            status = complain(EXIT_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
        if (file && getline(&line, &room, file) > 0)
            json_decref(journal_add(journal, line));
        if (file)
            (void)fclose(file);
        free(path);
    }
    free(line);
    return status;
}
