/* How long the host takes to pass a cache line to another CPU and back. */
#ifndef PIMRT_EMU_ENGINE_HOST_ROUND_TRIP_H
#define PIMRT_EMU_ENGINE_HOST_ROUND_TRIP_H

#include "emu/engine/host/topology.h"

/* Measures between the two best CPUs, in about a millisecond. @return 0 if there are not two. */
double round_trip_measure_ns(const struct topology *topology);

#endif
