/* Saying which core overflowed its stack, before the fault takes its usual course. */
#ifndef PIMRT_EMU_ENGINE_STACK_REPORT_H
#define PIMRT_EMU_ENGINE_STACK_REPORT_H

#include <signal.h>

struct stack_report {
    stack_t own, before; /* The handler cannot run on the stack that is full. */
};

/* Call both on a worker's thread, around its run. Without memory, a fault is just not explained. */
void stack_report_start(struct stack_report *report);
void stack_report_end(struct stack_report *report);

#endif
