#include "apps/demos/exchange.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The texts belong to the trace. */
struct hop {
    const char *opcode, *from, *to;
    int64_t sent_ns, arrived_ns;
    size_t number;
};

struct reader {
    const json_t *events;
    int64_t start_ns;
    struct hop *hops;
    size_t count;
};

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static bool has(const json_t *event, const char *key, const char *text)
{
    return !strcmp(text_at(event, key), text);
}

static bool is_kind(const char *agent, const char *kind)
{
    return !strncmp(agent, kind, strlen(kind));
}

static int64_t time_of(const struct reader *reader, const json_t *event)
{
    return llround(1000 * json_number_value(json_object_get(event, "ts"))) - reader->start_ns;
}

/* The event whose @p phase and @p key are so, with the key's value as in @p like. */
static const json_t *partner_of(const struct reader *reader, const json_t *like, const char *key,
                                const char *phase)
{
    for (size_t i = 0; i < json_array_size(reader->events); i++) {
        const json_t *event = json_array_get(reader->events, i);
        if (has(event, "ph", phase) &&
            json_equal(json_object_get(event, key), json_object_get(like, key)))
            return event;
    }
    return NULL;
}

static const char *track_of(const struct reader *reader, const json_t *event)
{
    return text_at(json_object_get(partner_of(reader, event, "tid", "M"), "args"), "name");
}

/* A hop from a link's port continues the oldest of its opcode that waits there. */
static void add_hop(struct reader *reader, struct hop hop)
{
    struct hop *oldest = NULL;
    for (struct hop *it = reader->hops;
         is_kind(hop.from, "link port") && it < reader->hops + reader->count; it++)
        if (!strcmp(it->to, hop.from) && !strcmp(it->opcode, hop.opcode) &&
            (!oldest || it->arrived_ns < oldest->arrived_ns))
            oldest = it;
    if (oldest) {
        oldest->to = hop.to;
        oldest->arrived_ns = hop.arrived_ns;
    } else {
        reader->hops[reader->count++] = hop;
    }
}

static int by_arrival(const void *left, const void *right)
{
    const struct hop *a = left, *b = right;
    if (a->arrived_ns != b->arrived_ns)
        return a->arrived_ns < b->arrived_ns ? -1 : 1;
    return (a->number > b->number) - (a->number < b->number);
}

static void read_hops(struct reader *reader)
{
    for (size_t i = 0; i < json_array_size(reader->events); i++) {
        const json_t *start = json_array_get(reader->events, i);
        const json_t *end = has(start, "ph", "s") ? partner_of(reader, start, "id", "f") : NULL;
        if (end)
            add_hop(reader, (struct hop){text_at(start, "name"), track_of(reader, start),
                                         track_of(reader, end), time_of(reader, start),
                                         time_of(reader, end), i});
    }
    size_t kept = 0;
    for (const struct hop *hop = reader->hops; hop < reader->hops + reader->count; hop++)
        if (hop->sent_ns >= 0 && !is_kind(hop->from, "memory"))
            reader->hops[kept++] = *hop;
    qsort(reader->hops, reader->count = kept, sizeof *reader->hops, by_arrival);
}

static int entries_at(const struct reader *reader, const char *agent, int64_t ns)
{
    int entries = is_kind(agent, "SE") ? 0 : NO_TABLE;
    for (size_t i = 0; entries != NO_TABLE && i < json_array_size(reader->events); i++) {
        const json_t *event = json_array_get(reader->events, i);
        const json_t *table = json_object_get(json_object_get(event, "args"), "table");
        if (table && has(event, "name", agent) && time_of(reader, event) <= ns)
            entries = (int)json_integer_value(table);
    }
    return entries;
}

static unsigned place_of(const struct exchange *exchange, const char *agent)
{
    unsigned place = 0;
    while (place < exchange->agent_count && strcmp(exchange->agents[place], agent) != 0)
        place++;
    return place;
}

/* Within a rank, agents come in the order in which messages reach them. */
static bool list_agents(const struct reader *reader, struct exchange *exchange)
{
    enum { CORES, SERVERS, MEMORIES, RANKS };
    for (int rank = CORES; rank < RANKS; rank++) {
        for (size_t end = 0; end < 2 * reader->count; end++) {
            const char *agent = end % 2 ? reader->hops[end / 2].to : reader->hops[end / 2].from;
            const int own = is_kind(agent, "NDP core") ? CORES
                            : is_kind(agent, "memory") ? MEMORIES
                                                       : SERVERS;
            if (own != rank || place_of(exchange, agent) < exchange->agent_count)
                continue;
            if (exchange->agent_count == MOST_AGENTS)
                return false;
            exchange->first_entries[exchange->agent_count] = entries_at(reader, agent, -1);
            (void)snprintf(exchange->agents[exchange->agent_count++], TRACE_NAME_BYTES, "%s",
                           agent);
        }
    }
    return true;
}

static bool fill(struct lab *lab, struct reader *reader, struct exchange *exchange)
{
    read_hops(reader);
    if (reader->count > MOST_LETTERS || !list_agents(reader, exchange))
        return lab_fail(lab, PIM_EINVAL,
                        "with these settings the lock takes too many messages to draw");
    for (const struct hop *hop = reader->hops; hop < reader->hops + reader->count; hop++) {
        struct letter *letter = &exchange->letters[exchange->count++];
        *letter = (struct letter){"", place_of(exchange, hop->from), place_of(exchange, hop->to),
                                  hop->sent_ns, hop->arrived_ns};
        (void)snprintf(letter->opcode, sizeof letter->opcode, "%s", hop->opcode);
        for (unsigned agent = 0; agent < exchange->agent_count; agent++)
            letter->entries[agent] = entries_at(reader, exchange->agents[agent], hop->arrived_ns);
    }
    return true;
}

bool exchange_read(struct lab *lab, const char *path, double start_ns, struct exchange *exchange)
{
    json_error_t error;
    json_t *trace = json_load_file(path, 0, &error);
    if (!trace)
        return lab_fail(lab, PIM_ESYSTEM, "cannot read the lock's trace: %s", error.text);
    struct reader reader = {json_object_get(trace, "traceEvents"), (int64_t)start_ns};
    reader.hops = calloc(json_array_size(reader.events) + 1, sizeof *reader.hops);
    exchange->agent_count = exchange->count = 0;
    const bool read = reader.hops ? fill(lab, &reader, exchange) : lab_has(lab, NULL);
    free(reader.hops);
    json_decref(trace);
    return read;
}
