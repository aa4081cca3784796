/* Running a sweep's jobs through GNU parallel. */
#ifndef PIMRT_APPS_CLI_SWEEP_PARALLEL_H
#define PIMRT_APPS_CLI_SWEEP_PARALLEL_H

#include "apps/cli/sweep/destination.h"
#include "apps/cli/sweep/job.h"

/*
 * Runs the points that are not done. @p hosts are parallel's options that name the hosts; without
 * any, the jobs run here.
 *
 * On SIGINT, SIGTERM or SIGHUP it stops the jobs, keeps the finished ones, and dies of the signal.
 * @return EXIT_DONE even if points failed, unless GNU parallel is missing.
 */
enum exit_status parallel_run(struct destination *destination, const struct job_site *site,
                              const struct words *hosts);

#endif
