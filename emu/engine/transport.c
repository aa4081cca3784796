#include "emu/engine/transport.h"

#include "emu/engine/jitter.h"

uint64_t transport_watch(const struct agent *from, const struct agent *to, uint64_t arrival_ps,
                         struct message_label label)
{
    struct message message = {
        .from = label.from, .final = label.final, .kind = label.kind, .tag = label.tag};
    const struct engine *engine = from->engine;
    message.arrival_ps =
        jitter_apply(engine->config.seed, engine->jitter_ps, from->id, to->id, arrival_ps);
    if (engine->trace)
        trace_message(from, to, &message);
    return message.arrival_ps;
}
