/*
 * A program is a sample, eight phases, the same sample again and a short tail. A phase deals the
 * parcels out anew, and a measurement follows it.
 */
#include "tests/random/generate.h"

#include <stdlib.h>
#include <string.h>

#include "tests/random/activities.h"
#include "tests/random/promises.h"
#include "tests/support/bulk_reference.h"
#include "tests/support/support.h"

enum {
    MIDDLE_PHASES = 8,
    TAIL_PHASE,
    TAIL_STEPS = 200,
    LONG_RUN_ODDS = 1000, /* One activity in this many is repeated, up to LONGEST_RUN times. */
    LONGEST_RUN = 2000,
};

/* A field that an operation may read, other than field number @p avoided. */
static pim_field any_operand(struct generator *generator, unsigned avoided)
{
    unsigned field;
    do
        field = choose(generator, PACKED_FIELD);
    while (field == avoided);
    return fields[field];
}

static pim_bulk_instruction any_instruction(struct generator *generator)
{
    const pim_bulk_op op = (pim_bulk_op)choose(generator, PIM_BULK_TRANSFORM + 1);
    if (op == PIM_BULK_TRANSFORM)
        return (pim_bulk_instruction){op, fields[PACKED_FIELD], fields[BIT_FIELD]};

    const bool reduces = op >= PIM_BULK_SUM;
    const unsigned dst = choose(generator, PACKED_FIELD);
    const unsigned avoided = reduces || op == PIM_BULK_MUL ? dst : FIELDS;
    pim_bulk_instruction it = {op, fields[dst], any_operand(generator, avoided)};
    if (op != PIM_BULK_BETWEEN && !reduces && choose(generator, 2))
        it.b = any_operand(generator, avoided);
    if (op == PIM_BULK_SELECT || (reduces && dst != BIT_FIELD && choose(generator, 2)))
        it.where = fields[BIT_FIELD];
    if (reduces && choose(generator, 8))
        it.rows = (uint16_t)(1 + choose(generator, ROWS));
    it.is_signed = op != PIM_BULK_COUNT && choose(generator, 2);
    it.value = bulk_awkward_value(&generator->values, it.a.width);
    it.upper = bulk_awkward_value(&generator->values, it.a.width);
    return it;
}

/* @return NULL for "all". */
static const struct activity *find_activity(const char *mix)
{
    for (const struct activity *activity = activities; activity->name; activity++)
        if (!strcmp(activity->name, mix))
            return activity;
    assert_string_equal(mix, "all");
    return NULL;
}

static void write_phase(struct generator *generator, const struct recipe *recipe, unsigned number,
                        size_t steps)
{
    const struct program *program = generator->writer.program;
    const struct activity *only = find_activity(recipe->mix);
    generator->choices = pim_random_stream(recipe->seed, number);
    generator->shared_parcel = GUARDS + choose(generator, 4);
    for (unsigned parcel = GUARDS; parcel < program->parcels; parcel++)
        generator->owners[parcel] = choose(generator, program->cores);
    memset(generator->posts, 0, sizeof generator->posts);

    const size_t end = generator->writer.steps + steps;
    while (generator->writer.steps < end) {
        const struct activity *activity = only ? only : choose_activity(generator);
        const unsigned longest = steps / 4 < LONGEST_RUN ? (unsigned)steps / 4 : LONGEST_RUN;
        const unsigned steps_each = activity->subject == BETWEEN_CORES ? 8 + program->cores : 1;
        const bool is_long = !choose(generator, LONG_RUN_ODDS);
        write_activity(generator, activity,
                       1 + (is_long ? choose(generator, longest / steps_each + 1) : 0));
    }
    for (unsigned core = 0; core < program->cores; core++)
        write_redemptions(generator, core);
}

static void write_barrier(struct writer *writer)
{
    for (unsigned core = 0; core < writer->program->cores; core++)
        write_step(writer, core, (struct step){CALL_BARRIER});
}

/* The other cores stand still meanwhile. */
static void write_measurement(struct writer *writer, enum moment moment)
{
    write_barrier(writer);
    write_step(writer, 0, (struct step){CALL_MEASURE, .place = moment});
    write_barrier(writer);
}

/*
 * Phase 0 twice, of which the second is measured. So the early sample and the late one both start
 * with warm caches, and with the same posts under way.
 */
static void write_sample(struct generator *generator, const struct recipe *recipe,
                         enum moment start, enum moment end)
{
    const size_t steps = recipe->calls / (MIDDLE_PHASES + 2) / 2;
    write_phase(generator, recipe, 0, steps);
    write_measurement(&generator->writer, start);
    write_phase(generator, recipe, 0, steps);
    write_measurement(&generator->writer, end);
}

static void write_epilogue(struct program *program)
{
    struct script *script = &program->epilogue;
    script_append(script, (struct step){CALL_MEASURE, .place = AT_REST});
    for (unsigned parcel = 0; parcel < program->parcels; parcel++) {
        for (unsigned word = 0; word < PARCEL_WORDS; word++)
            script_append(script, (struct step){CALL_FINAL_WORD, parcel, word});
        for (unsigned field = 0; is_equipped(parcel) && field < FIELDS; field++)
            script_append(script, (struct step){CALL_FIELD_READ, parcel, field, 0, ROWS});
        if (is_equipped(parcel) && program->has_vaults)
            script_append(script, (struct step){CALL_FINAL_QUEUE, parcel});
    }
    for (unsigned core = 0; core < program->cores; core++) {
        script_append(script, (struct step){CALL_FINAL_POSTS, core});
        for (unsigned service = 0; service < SERVICES; service++)
            script_append(script, (struct step){CALL_FINAL_ACCOUNT, service, core});
    }
    for (unsigned counter = 0; counter < COUNTERS; counter++)
        script_append(script, (struct step){CALL_FINAL_COUNTER, counter});
    for (unsigned set = 0; program->has_vaults && set < SETS; set++)
        script_append(script, (struct step){CALL_FINAL_SET, .count = set});
}

struct program *generate(const struct recipe *recipe, const pim_machine *machine, unsigned needs)
{
    struct program *program = calloc(1, sizeof *program);
    assert_non_null(program);
    program->hosts = recipe->hosts;
    program->cores = recipe->hosts + recipe->ndps;
    assert_in_range(program->cores, 1, MOST_CORES);
    program->unit_cores = integer_setting(machine, "unit.cores");
    program->parcels = MOST_PARCELS - MOST_CORES + program->cores;
    program->has_vaults = integer_setting(machine, "vaults") > 0;

    struct generator generator = {{program, needs},
                                  .choices = pim_random_stream(recipe->seed, TAIL_PHASE + 1),
                                  .values = pim_random_stream(recipe->seed, TAIL_PHASE + 2)};
    for (unsigned i = 0; i < INSTRUCTIONS; i++)
        program->instructions[i] = any_instruction(&generator);
    write_barrier(&generator.writer);
    write_sample(&generator, recipe, EARLY_START, EARLY_END);
    for (unsigned phase = 1; phase <= MIDDLE_PHASES; phase++) {
        write_phase(&generator, recipe, phase, recipe->calls / (MIDDLE_PHASES + 2));
        write_measurement(&generator.writer, IN_BETWEEN);
    }
    write_sample(&generator, recipe, LATE_START, LATE_END);
    /* No barrier follows the tail, so cores return with accesses and posts under way. */
    write_phase(&generator, recipe, TAIL_PHASE, TAIL_STEPS);
    write_epilogue(program);
    return program;
}
