/* A part of a lesson in the terminal. */
#ifndef PIMRT_APPS_DEMOS_TEACH_H
#define PIMRT_APPS_DEMOS_TEACH_H

#include "apps/demos/lab.h"
#include "apps/demos/lessons.h"

/* The program, its runs, a wrong execution, the fix, and a table of the other models. */
bool teach_part(struct lab *lab, const struct part *part);

/* The runs and the messages of the lock in engines.h. */
bool teach_engines(struct lab *lab);

/* A table with a line for each part of the lessons from @p first on: before and after its fix. */
bool teach_overview(struct lab *lab, const struct lesson *first);

#endif
