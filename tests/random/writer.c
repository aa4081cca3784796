#include "tests/random/writer.h"

#include <stdlib.h>

#include "tests/random/promises.h"
#include "tests/support/support.h"

void script_append(struct script *script, struct step step)
{
    if (script->length == script->capacity) {
        script->capacity = 2 * script->capacity + 256;
        struct step *steps = reallocarray(script->steps, script->capacity, sizeof step);
        assert_non_null(steps);
        script->steps = steps;
    }
    script->steps[script->length++] = step;
}

static void append(struct writer *writer, unsigned core, struct step step)
{
    script_append(&writer->program->scripts[core], step);
    writer->steps++;
}

static void flush_scope(struct writer *writer, unsigned core, unsigned parcel)
{
    unsigned *unflushed = writer->scopes[core][parcel / 2].unflushed;
    for (unsigned field = 0; field < FIELDS; field++) {
        for (unsigned row = 0; row < ROWS; row += PIM_CROSSBARS)
            if (unflushed[field] >> row / PIM_CROSSBARS & 1)
                append(writer, core, (struct step){CALL_FLUSH, parcel, field, row, 1});
        unflushed[field] = 0;
    }
}

static void before_access(struct writer *writer, unsigned core, const struct step *step)
{
    struct scope_use *use = &writer->scopes[core][step->object / 2];
    if (writer->needs & NEEDS_SCOPE_FENCES && use->latest == OPERATED)
        append(writer, core, (struct step){CALL_SCOPE_FENCE, step->object});
    use->latest = ACCESSED;
    if (writer->needs & NEEDS_FLUSHES && step->call != CALL_FLUSH)
        for (unsigned row = step->row; row < step->row + step->count; row++)
            use->unflushed[step->place] |= 1U << row / PIM_CROSSBARS;
}

static void before_operation(struct writer *writer, unsigned core, unsigned parcel)
{
    struct scope_use *use = &writer->scopes[core][parcel / 2];
    flush_scope(writer, core, parcel);
    if (writer->needs & NEEDS_SCOPE_FENCES && use->latest != FENCED)
        append(writer, core, (struct step){CALL_SCOPE_FENCE, parcel});
    use->latest = OPERATED;
    writer->has_operated[core] = true;
}

static void note_bulk_fence(struct writer *writer, unsigned core)
{
    writer->has_operated[core] = false;
    for (unsigned scope = 0; scope < EQUIPPED_PARCELS; scope++)
        writer->scopes[core][scope].latest = FENCED;
}

static void before_release(struct writer *writer, unsigned core)
{
    for (unsigned scope = 0; scope < EQUIPPED_PARCELS; scope++)
        flush_scope(writer, core, equipped_parcel(scope));
    if (writer->needs & NEEDS_BULK_FENCES && writer->has_operated[core]) {
        append(writer, core, (struct step){CALL_BULK_FENCE});
        note_bulk_fence(writer, core);
    } else if (writer->needs & NEEDS_FENCES) {
        append(writer, core, (struct step){CALL_FENCE});
    }
}

void write_step(struct writer *writer, unsigned core, struct step step)
{
    switch (step.call) {
    case CALL_LEAVE:
    case CALL_GIVE:
    case CALL_BARRIER:
    case CALL_UNIT_BARRIER:
        before_release(writer, core);
        break;
    case CALL_FIELD_LOAD:
    case CALL_FIELD_STORE:
    case CALL_FIELD_READ:
    case CALL_FIELD_WRITE:
    case CALL_FLUSH:
    case CALL_PREFETCH:
        before_access(writer, core, &step);
        break;
    case CALL_OPERATE:
        before_operation(writer, core, step.object);
        break;
    case CALL_SCOPE_FENCE:
        writer->scopes[core][step.object / 2].latest = FENCED;
        break;
    case CALL_BULK_FENCE:
        note_bulk_fence(writer, core);
        break;
    default:
        break;
    }
    append(writer, core, step);
}
