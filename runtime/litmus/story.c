/* An execution in words. */
#include "runtime/litmus/world.h"

static void write_word(const struct world *world, uint32_t location, uint64_t value)
{
    (void)fprintf(world->story, "%s=", world->test->locations[location]);
    write_value(world->story, world->test, (struct place){-1, (uint8_t)location}, value);
}

static void tell_overtaken(const struct world *world, struct choice choice)
{
    const struct step *steps = world->test->programs[choice.thread].steps;
    const struct transaction *earlier = world->controllers[choice.thread].at;
    const char *joint = ", overtaking";
    for (uint32_t index = 0; index < choice.index; index++) {
        const struct step *step = &steps[earlier[index].note % NOTE_DISCARD];
        if (earlier[index].kinds) {
            (void)fprintf(world->story, "%s \"%s\" (line %u)", joint, step->text, step->line);
            joint = " and";
        }
    }
}

void story_tell(const struct world *world, struct choice choice, enum verdict verdict,
                uint64_t value)
{
    FILE *story = world->story;
    if (choice.reaches) {
        (void)fprintf(story, "P%u  %-22s its copy gets ", choice.thread, "");
        write_word(world, choice.index, value);
        (void)fputc('\n', story);
        return;
    }
    const struct transaction *it = &world->controllers[choice.thread].at[choice.index];
    const uint32_t location = (uint32_t)(it->access.address / sizeof(uint64_t));
    (void)fprintf(story, "P%u  %-22s ", choice.thread,
                  world->test->programs[choice.thread].steps[it->note % NOTE_DISCARD].text);
    if (it->kinds & LOADS) {
        (void)fputs("reads ", story);
        write_word(world, location, value);
    }
    if (it->kinds & STORES) {
        (void)fputs(it->kinds & LOADS ? " and writes " : "writes ", story);
        write_word(world, location, access_cut(&it->access, access_result(&it->access, value)));
    }
    if (verdict == MAY_FORWARD) {
        (void)fputs(" from its write buffer", story);
    } else if (world->spreads[location].unreached >> choice.thread & 1) {
        (void)fputs(" from its stale copy, overtaking the store of ", story);
        write_word(world, location, world->memory[location]);
    }
    tell_overtaken(world, choice);
    (void)fputc('\n', story);
}
