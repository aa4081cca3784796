#include "emu/engine/stack_report.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "emu/engine/core.h"
#include "emu/engine/host/pages.h"

enum { HANDLER_STACK_BYTES = 128 * 1024 };

static struct sigaction programs_action;

/* The access faults again on return, and then meets the program's own action. */
static void explain_fault(int signal, siginfo_t *info, void *context)
{
    const struct engine *engine = running_worker ? running_worker->engine : NULL;
    (void)context;
    for (uint32_t id = 0; engine && id < engine_agent_count(engine); id++) {
        const struct core *core = core_if(engine->agents[id], CORE_LIVE);
        if (!core || !fiber_guards(&core->fiber, info->si_addr))
            continue;
        char text[128];
        const int length = snprintf(text, sizeof text,
                                    "pimrt: %s %" PRIu32 " overflowed its stack of %" PRIu32
                                    " KB; raise stack_kb\n",
                                    core->agent.type->name, core->agent.index, engine->stack_kb);
        (void)!write(STDERR_FILENO, text, (size_t)length);
    }
    sigaction(signal, &programs_action, NULL);
    if (info->si_code <= 0) /* It was sent, and would not come again. */
        (void)raise(signal);
}

static void install(void)
{
    sigaction(
        SIGSEGV,
        &(struct sigaction){.sa_sigaction = explain_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK},
        &programs_action);
}

void stack_report_start(struct stack_report *report)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, install);
    report->own =
        (stack_t){.ss_sp = pages_map(HANDLER_STACK_BYTES), .ss_size = HANDLER_STACK_BYTES};
    if (report->own.ss_sp && sigaltstack(&report->own, &report->before)) {
        pages_unmap(report->own.ss_sp, HANDLER_STACK_BYTES);
        report->own.ss_sp = NULL;
    }
}

void stack_report_end(struct stack_report *report)
{
    if (report->own.ss_sp && !sigaltstack(&report->before, NULL))
        pages_unmap(report->own.ss_sp, HANDLER_STACK_BYTES);
}
