/* A program and an execution of it in the terminal, with a column for each core. */
#ifndef PIMRT_APPS_DEMOS_TIMELINE_H
#define PIMRT_APPS_DEMOS_TIMELINE_H

#include <pimrt/litmus.h>

#include "apps/demos/listing.h"

void draw_listing(const struct listing *listing);
void draw_timeline(const pim_litmus_execution *execution, unsigned cores);

#endif
