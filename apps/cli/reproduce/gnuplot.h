/* Drawing charts with gnuplot. */
#ifndef PIMRT_APPS_CLI_REPRODUCE_GNUPLOT_H
#define PIMRT_APPS_CLI_REPRODUCE_GNUPLOT_H

#include "bench/reproduce/chart.h"

/* Sets chart->svg, for free(). @return NULL, or why there is no drawing. */
const char *gnuplot_draw(struct chart *chart);

#endif
