/*
 * The names of table 2 of the SynCron paper, for code that was written against it. Include this
 * header yourself; <pimrt/pimrt.h> leaves it out.
 *
 * POSIX owns sem_wait and sem_post, so those two remain syncron_sem_wait and syncron_sem_post.
 * create_syncvar takes the machine and the unit, as syncron_create does.
 */
#ifndef PIMRT_SYNCRON_NAMES_H
#define PIMRT_SYNCRON_NAMES_H

#include <pimrt/syncron.h>

typedef syncron_var syncronVar;

#define create_syncvar syncron_create
#define destroy_syncvar syncron_destroy
#define lock_acquire syncron_lock_acquire
#define lock_release syncron_lock_release
#define barrier_wait_within_unit syncron_barrier_wait_within_unit
#define barrier_wait_across_units syncron_barrier_wait_across_units
#define cond_wait syncron_cond_wait
#define cond_signal syncron_cond_signal
#define cond_broadcast syncron_cond_broadcast

#endif
