/* Chooses the machine and the cores of a trial. */
#ifndef PIMRT_TESTS_RANDOM_MACHINES_H
#define PIMRT_TESTS_RANDOM_MACHINES_H

#include "tests/random/trial.h"

enum { MODELS = 7, SCHEMES = 8, PRESETS = 5 };

enum clock_choice { VIRTUAL, NATIVE, NATIVE_FREE };

/*
 * Trial @p number, with all activities. Any 8 numbers in a row have every preset, scheme and model.
 * The first 49 have every pair of an order.model and a bulk.model, and any 56 in a row every pair
 * of an order.model and a scheme. All else is drawn from the number.
 */
struct trial trial_numbered(unsigned number, enum clock_choice clock, unsigned calls);

#endif
