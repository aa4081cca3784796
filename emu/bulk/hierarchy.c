/*
 * The host's caches and memory controller in time.
 *
 * A request meets its core's L1 on arrival. If that cannot serve it, it queues for the LLC, where
 * an L1 hit can overtake it. The LLC takes requests in order, and stands still while the module has
 * no room for what it has sent, which is the back-pressure.
 */
#include "emu/bulk/devices.h"

static uint64_t way_ps(const struct hierarchy *hierarchy, const struct agent *core)
{
    return core->place == PLACE_HOST ? hierarchy->l1_way_ps : hierarchy->bulk->net->message_ps;
}

static struct message message_of(const struct access *access, uint32_t tag, uint64_t note)
{
    return (struct message){
        .kind = (uint16_t)access->op,
        .tag = tag,
        .flags = (uint16_t)access->bytes,
        .word = {access->address, access->value, access->expected, note, access->fields}};
}

void hierarchy_request(struct agent *hierarchy, struct agent *core, const struct access *access,
                       uint32_t tag, uint64_t note)
{
    struct message request = message_of(access, tag, note);
    request.from = core->id;
    agent_send(core, hierarchy, core->now_ps + way_ps((struct hierarchy *)hierarchy, core),
               &request);
}

static void reply(struct hierarchy *hierarchy, const struct message *request, uint64_t depart_ps,
                  uint64_t value)
{
    struct agent *core = hierarchy->agent.engine->agents[request->from];
    agent_send(
        &hierarchy->agent, core, depart_ps + way_ps(hierarchy, core),
        &(struct message){
            .kind = MEMORY_REPLY,
            .tag = request->tag,
            .word = {
                [REPLY_WORD_VALUE] = value, [MEMORY_WORD_NOTE] = request->word[MEMORY_WORD_NOTE]}});
}

static void serve(struct hierarchy *hierarchy, const struct message *request, struct line *line,
                  uint64_t depart_ps)
{
    const struct access access = memory_access_of(request);
    reply(hierarchy, request, depart_ps,
          access.op == MEMORY_PREFETCH ? 0 : line_perform(line, &access));
}

static bool has_memory(struct hierarchy *hierarchy, bool allocated)
{
    if (!allocated)
        engine_fail(hierarchy->agent.engine, PIM_ENOMEM, "the host has no memory for the caches");
    return allocated;
}

/* Queues a line's read or write for the module. A core's @p request, if any, waits on it. */
static struct transfer *transfer(struct hierarchy *hierarchy, struct access access,
                                 const struct message *request)
{
    struct transfer *it = pool_take(&hierarchy->transfers);
    access.value = (uintptr_t)it;
    const struct message message = message_of(&access, TAG_NONE, 0);
    if (!has_memory(hierarchy, it && inbox_append(&hierarchy->outgoing, &message)))
        return NULL;
    it->request = request ? *request : (struct message){.tag = TAG_NONE};
    return it;
}

static void write_back(struct caches *caches, uint64_t address, const struct line *line)
{
    struct hierarchy *hierarchy =
        (struct hierarchy *)(void *)((char *)caches - offsetof(struct hierarchy, caches));
    struct transfer *it;
    if (hierarchy->at_rest)
        array_write_line(bulk_array(hierarchy->bulk, address_scope(address)), address, line,
                         WHOLE_LINE);
    else if ((it = transfer(
                  hierarchy,
                  (struct access){address, 0, WHOLE_LINE, MEMORY_WRITE_LINE, sizeof *line}, NULL)))
        it->line = *line;
}

void hierarchy_settle(struct agent *hierarchy, uint32_t scope)
{
    struct hierarchy *it = (struct hierarchy *)hierarchy;
    it->at_rest = true;
    caches_evict_scope(&it->caches, scope);
    it->at_rest = false;
}

/* Sends what the module has room for. From here on its order is fixed, so it is acknowledged. */
static void send_outgoing(struct hierarchy *hierarchy)
{
    const struct bulk *bulk = hierarchy->bulk;
    for (struct letter *first; (first = hierarchy->outgoing.first);) {
        struct message *message = &first->message;
        const bool reads = message->kind == MEMORY_READ_LINE;
        if (hierarchy->entries_taken[reads] ==
            (reads ? bulk->config->read_entries : bulk->config->buffer_entries))
            return;
        hierarchy->entries_taken[reads]++;
        hierarchy->free_ps = later_of(hierarchy->free_ps, hierarchy->agent.now_ps);
        const uint64_t arrival_ps = hierarchy->free_ps + hierarchy->link_ps;
        const struct message *request =
            message->kind == MEMORY_OPERATE
                ? message
                : &((const struct transfer *)(uintptr_t)message->word[MEMORY_WORD_VALUE])->request;
        if (!reads && request->tag != TAG_NONE)
            reply(hierarchy, request, hierarchy->free_ps + hierarchy->llc_way_ps, 0);
        message->from = hierarchy->agent.id;
        agent_send(&hierarchy->agent, bulk->module, arrival_ps, message);
        inbox_remove(&hierarchy->outgoing, &hierarchy->outgoing.first);
    }
}

/* A line on its way in would come after a flush or a scan that it should have met. */
static bool awaits_a_miss(const struct hierarchy *hierarchy, const struct access *access)
{
    const bool whole_scope = access->op >= MEMORY_OPERATE;
    if (whole_scope && !hierarchy->bulk->rules->scans)
        return false;
    for (const struct transfer *miss = hierarchy->misses; miss; miss = miss->next)
        if ((miss->request.word[MEMORY_WORD_ADDRESS] ^ access->address) >>
                (whole_scope ? SCOPE_BITS : 0) ==
            0)
            return true;
    return false;
}

/* A scan reads one set in each cycle. */
static uint64_t scan_cycles(const struct hierarchy *hierarchy, const struct level *level,
                            uint32_t sets_read)
{
    return sets_read == NO_SCAN                  ? 0
           : hierarchy->bulk->config->scope_bits ? sets_read
                                                 : level->shape.sets;
}

/* A scope fence's scan counts against the operation that it spares one. */
static void pass_llc(struct hierarchy *hierarchy, const struct message *request,
                     const struct access *access)
{
    const struct level *llc = &hierarchy->caches.llc;
    const uint32_t sets_read = caches_pass_llc(&hierarchy->caches, access);
    const uint64_t cycles = scan_cycles(hierarchy, llc, sets_read);
    hierarchy->free_ps += cycles * hierarchy->cycle_ps;
    if (sets_read != NO_SCAN) {
        counter_add(&hierarchy->scans, 1);
        counter_add(&hierarchy->scan_cycles, cycles);
        counter_add(&hierarchy->scanned_sets, llc->shape.sets);
        counter_add(&hierarchy->skipped_sets, llc->shape.sets - cycles);
    }
    if (access->op != MEMORY_OPERATE) {
        reply(hierarchy, request, hierarchy->free_ps + hierarchy->llc_way_ps, 0);
        return;
    }
    const uint64_t operations = counter_read(&hierarchy->operations) + 1,
                   scans = counter_read(&hierarchy->scans);
    counter_set(&hierarchy->operations, operations);
    counter_set(&hierarchy->spared_operations,
                hierarchy->bulk->rules->scans && operations > scans ? operations - scans : 0);
    hierarchy->queued_operations--;
    has_memory(hierarchy, inbox_append(&hierarchy->outgoing, request));
}

static void access_llc(struct hierarchy *hierarchy, const struct message *request,
                       struct access access)
{
    const bool cacheable = hierarchy->bulk->rules->cacheable;
    struct line *line = caches_from_llc(&hierarchy->caches, request->from, &access);
    counter_add(line ? &hierarchy->llc_hits : &hierarchy->llc_misses, 1);
    if (line) {
        serve(hierarchy, request, line, hierarchy->free_ps + hierarchy->llc_way_ps);
        return;
    }
    const bool writes = !cacheable && access.op == MEMORY_STORE;
    struct transfer *it = transfer(hierarchy,
                                   (struct access){access.address, 0, access.expected,
                                                   writes ? MEMORY_WRITE_LINE : MEMORY_READ_LINE,
                                                   cacheable ? sizeof *line : sizeof(uint64_t)},
                                   request);
    if (it && writes) {
        it->line = (struct line){{0}};
        line_perform(&it->line, &access);
    } else if (it && cacheable) {
        it->next = hierarchy->misses;
        hierarchy->misses = it;
    }
}

/* Only an operation really waits out its way to the LLC. For others, nobody could tell. */
static void run_llc(struct hierarchy *hierarchy)
{
    for (send_outgoing(hierarchy); hierarchy->queue.first && !hierarchy->outgoing.first;) {
        const struct message *request = &hierarchy->queue.first->message;
        const struct access access = memory_access_of(request);
        if (access.op == MEMORY_OPERATE && request->arrival_ps > hierarchy->agent.now_ps) {
            if (hierarchy->reminder_ps != request->arrival_ps)
                agent_remind(&hierarchy->agent, hierarchy->reminder_ps = request->arrival_ps,
                             &(struct message){0});
            return;
        }
        if (awaits_a_miss(hierarchy, &access))
            return;
        hierarchy->free_ps =
            later_of(later_of(hierarchy->free_ps, hierarchy->agent.now_ps), request->arrival_ps) +
            hierarchy->cycle_ps;
        if (access.op == MEMORY_FLUSH || access.op >= MEMORY_OPERATE)
            pass_llc(hierarchy, request, &access);
        else
            access_llc(hierarchy, request, access);
        inbox_remove(&hierarchy->queue, &hierarchy->queue.first);
        send_outgoing(hierarchy);
    }
}

static void from_core(struct hierarchy *hierarchy, const struct message *request)
{
    struct caches *caches = &hierarchy->caches;
    const struct access access = memory_access_of(request);
    if (!has_memory(hierarchy, caches_add_core(caches, request->from)))
        return;
    /* Without acknowledgements, only the path keeps a baseline's accesses behind its operations. */
    const bool stays_behind = hierarchy->queued_operations && caches->rules->scope_ordered &&
                              !caches->rules->acknowledged;
    struct line *line = access.op == MEMORY_FLUSH || access.op >= MEMORY_OPERATE || stays_behind
                            ? NULL
                            : caches_from_l1(caches, request->from, &access);
    if (line) {
        counter_add(&hierarchy->l1_hits, 1);
        serve(hierarchy, request, line, hierarchy->agent.now_ps);
        return;
    }
    const uint32_t sets_read = caches_pass_l1(caches, request->from, &access);
    struct message queued = *request;
    counter_add(&hierarchy->l1_scans, sets_read != NO_SCAN);
    queued.arrival_ps =
        hierarchy->agent.now_ps + hierarchy->llc_way_ps +
        hierarchy->cycle_ps * scan_cycles(hierarchy, &caches->l1s[request->from], sets_read);
    hierarchy->queued_operations += access.op == MEMORY_OPERATE;
    has_memory(hierarchy, inbox_append(&hierarchy->queue, &queued));
}

static void from_module(struct hierarchy *hierarchy, const struct message *message)
{
    struct transfer *it = (struct transfer *)(uintptr_t)message->word[MEMORY_WORD_VALUE];
    hierarchy->entries_taken[message->kind == MEMORY_READ_LINE]--;
    if (message->kind == MEMORY_READ_LINE) {
        const struct access access = memory_access_of(&it->request);
        struct line *line = &it->line;
        if (hierarchy->bulk->rules->cacheable) {
            struct transfer **link = &hierarchy->misses;
            while (*link != it)
                link = &(*link)->next;
            *link = it->next;
            caches_fill(&hierarchy->caches, access.address, line);
            line = caches_from_llc(&hierarchy->caches, it->request.from, &access);
        }
        serve(hierarchy, &it->request, line, hierarchy->agent.now_ps + hierarchy->llc_way_ps);
    }
    if (message->kind != MEMORY_OPERATE)
        pool_give(&hierarchy->transfers, it);
}

static void hierarchy_handle(struct agent *agent, const struct message *message)
{
    struct hierarchy *hierarchy = (struct hierarchy *)agent;
    if (message->from == hierarchy->bulk->module->id)
        from_module(hierarchy, message);
    else if (message->from != agent->id)
        from_core(hierarchy, message);
    run_llc(hierarchy);
    trace_counter(agent, "LLC queue", hierarchy->queue.length);
}

static void hierarchy_destroy(struct agent *agent)
{
    struct hierarchy *hierarchy = (struct hierarchy *)agent;
    caches_free(&hierarchy->caches);
    inbox_clear(&hierarchy->queue);
    inbox_clear(&hierarchy->outgoing);
    pool_clear(&hierarchy->transfers);
}

const struct agent_type hierarchy_type = {"host caches", ROLE_DEVICE, hierarchy_handle,
                                          hierarchy_destroy, memory_message_name};

static struct level_shape shape_of(struct level_shape shape, uint32_t kb)
{
    shape.sets = kb * (1024 / CACHE_LINE) / shape.ways;
    return shape;
}

struct agent *hierarchy_new(const struct bulk *bulk)
{
    struct engine *engine = bulk->net->engine;
    const struct bulk_config *config = bulk->config;
    struct hierarchy *it = agent_new(engine, &hierarchy_type, sizeof *it, 0, PLACE_HOST);
    if (!it)
        return NULL;
    it->bulk = bulk;
    it->cycle_ps = engine_latency_ps(engine, 1 / bulk->host_ghz);
    it->l1_way_ps = bulk->l1_cycles * it->cycle_ps / 2;
    it->llc_way_ps = later_of(bulk->net->within_host_ps, it->l1_way_ps) - it->l1_way_ps;
    it->link_ps = engine_latency_ps(engine, config->link_ns);
    inbox_init(&it->queue);
    inbox_init(&it->outgoing);
    it->transfers.object_bytes = sizeof(struct transfer);
    it->caches = (struct caches){bulk->rules, shape_of(config->l1, config->l1_kb), write_back};
    if (caches_init(&it->caches, shape_of(config->llc, config->llc_kb)))
        return &it->agent;
    agent_free(&it->agent);
    return NULL;
}
