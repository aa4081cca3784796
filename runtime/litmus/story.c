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

/* Whether the caches hold a value that no core wrote there, and memory has another. */
static bool is_stale(const struct world *world, uint32_t location, uint64_t value)
{
    for (uint32_t thread = 0; thread <= world->test->threads; thread++) {
        const struct level *level = WORLD_LEVEL(world, thread);
        const uint32_t slot = scopes_slot(world, level, location);
        if (slot != NO_SLOT && level->tags[slot] & LINE_MODIFIED)
            return false;
    }
    return world->test->scope_of[location] && value != world->memory[location];
}

static void tell_access(const struct world *world, const struct transaction *it, uint32_t thread,
                        enum verdict verdict, uint64_t value)
{
    FILE *story = world->story;
    const uint32_t location = access_location(&it->access);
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
    } else if (world->spreads[location].unreached >> thread & 1) {
        (void)fputs(" from its stale copy, overtaking the store of ", story);
        write_word(world, location, world->memory[location]);
    } else if (it->kinds & LOADS && is_stale(world, location, value)) {
        (void)fputs(" from a stale cache line, while memory has ", story);
        write_word(world, location, world->memory[location]);
    }
}

static void tell_in_scope(const struct world *world, const struct access *access, uint64_t value)
{
    FILE *story = world->story;
    if (access->op == MEMORY_SCOPE_FENCE) {
        (void)fputs(world->caches.rules->scope_ordered ? "passes"
                                                       : "flushes its scope from the caches",
                    story);
    } else if (access->op == MEMORY_OPERATE) {
        (void)fputs(world->caches.rules->scans ? "flushes its scope, and leaves" : "leaves", story);
        for (uint32_t location = 0; location < world->test->location_count; location++) {
            if (world->test->scope_of[location] == address_scope(access->address) + 1) {
                (void)fputc(' ', story);
                write_word(world, location, world->memory[location]);
            }
        }
        (void)fputs(" in memory", story);
    } else {
        const uint32_t location = access_location(access);
        (void)fputs(access->op == MEMORY_FLUSH ? "leaves " : "caches ", story);
        write_word(world, location, access->op == MEMORY_FLUSH ? world->memory[location] : value);
        (void)fputs(access->op == MEMORY_FLUSH ? " in memory alone" : "", story);
    }
}

void story_tell(const struct world *world, struct choice choice, enum verdict verdict,
                uint64_t value)
{
    FILE *story = world->story;
    if (choice.kind == CHOICE_EVICT) {
        (void)fprintf(story, "--  %-22s the caches drop a line, and memory has ", "");
        write_word(world, choice.index, world->memory[choice.index]);
    } else if (choice.kind == CHOICE_REACH) {
        (void)fprintf(story, "P%u  %-22s its copy gets ", choice.thread, "");
        write_word(world, choice.index, value);
    } else {
        const struct transaction *it = &world->controllers[choice.thread].at[choice.index];
        (void)fprintf(story, "P%u  %-22s ", choice.thread,
                      world->test->programs[choice.thread].steps[it->note % NOTE_DISCARD].text);
        if (it->access.op >= MEMORY_FLUSH)
            tell_in_scope(world, &it->access, value);
        else
            tell_access(world, it, choice.thread, verdict, value);
        tell_overtaken(world, choice);
    }
    (void)fputc('\n', story);
}
