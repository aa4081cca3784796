#include "apps/demos/findings.h"

static json_t *words_json(pim_litmus_words words)
{
    static const char *const names[] = {[PIM_LITMUS_CURRENT] = NULL,
                                        [PIM_LITMUS_AWAITED] = "awaited",
                                        [PIM_LITMUS_MODIFIED] = "modified",
                                        [PIM_LITMUS_STALE] = "stale"};
    json_t *list = json_array();
    for (size_t i = 0; i < words.count; i++)
        list =
            json_appended(list, json_pack("{ss ss ss*}", "name", words.at[i].name, "value",
                                          words.at[i].value, "is", names[words.at[i].freshness]));
    return list;
}

static json_t *core_json(const pim_litmus_core *core)
{
    static const char *const names[] = {[PIM_LITMUS_HELD] = "held",
                                        [PIM_LITMUS_READY] = "ready",
                                        [PIM_LITMUS_SPREADING] = "spreading"};
    json_t *outstanding = json_array();
    for (size_t i = 0; i < core->outstanding_count; i++) {
        const pim_litmus_access *access = &core->outstanding[i];
        outstanding = json_appended(
            outstanding, json_pack("{si ss}", "row", (int)listing_row(access->instruction.line),
                                   "is", names[access->progress]));
    }
    return json_pack("{so so so}", "registers", words_json(core->registers), "outstanding",
                     outstanding, "copies", words_json(core->copies));
}

static json_t *snapshot_json(const pim_litmus_snapshot *snapshot, unsigned threads)
{
    json_t *cores = json_array();
    for (unsigned thread = 0; thread < threads; thread++)
        cores = json_appended(cores, core_json(&snapshot->cores[thread]));
    return json_pack("{so so so}", "cores", cores, "llc", words_json(snapshot->llc), "memory",
                     words_json(snapshot->memory));
}

static json_t *step_json(const pim_litmus_step *step, unsigned threads)
{
    static const char *const names[] = {[PIM_LITMUS_ACCESS] = "access",
                                        [PIM_LITMUS_FENCE] = "fence",
                                        [PIM_LITMUS_ARRIVAL] = "arrival",
                                        [PIM_LITMUS_EVICTION] = "eviction"};
    json_t *overtaken = json_array();
    for (size_t i = 0; i < step->overtaken_count; i++)
        overtaken = json_appended(overtaken, json_integer(listing_row(step->overtaken[i].line)));
    return json_pack(
        "{ss so so ss? ss sb so so}", "event", names[step->event], "core",
        step->event == PIM_LITMUS_EVICTION ? json_null() : json_integer(step->thread), "row",
        step->instruction.text ? json_integer(listing_row(step->instruction.line)) : json_null(),
        "instruction", step->instruction.text, "effect", step->effect, "stale", step->stale,
        "overtaken", overtaken, "after", snapshot_json(&step->after, threads));
}

static json_t *state_json(struct lab *lab, const struct trial *trial, const pim_litmus_state *state)
{
    pim_litmus_execution *execution = trial_find(lab, trial, state->text);
    if (!execution)
        return NULL;
    json_t *steps = json_array();
    for (size_t i = 0; i < execution->count; i++)
        steps = json_appended(steps, step_json(&execution->steps[i], trial->listing.cores));
    json_t *start = snapshot_json(&execution->start, trial->listing.cores);
    pim_litmus_execution_free(execution);
    return json_pack("{ss sb sI so so}", "text", state->text, "wrong", state->satisfies, "runs",
                     (json_int_t)trial_runs_to(trial, state->text), "start", start, "steps", steps);
}

json_t *trial_json(struct lab *lab, const struct trial *trial)
{
    json_t *states = json_array();
    for (size_t i = 0; i < trial->possible.count; i++)
        states = json_appended(states, state_json(lab, trial, &trial->possible.states[i]));
    const struct score runs = score_of(&trial->seen);
    return json_pack("{ss ss ss sI sI sb sI si so}", "version",
                     version_name(trial->listing.version), "model", trial->model, "source",
                     trial->source, "runs", (json_int_t)runs.all, "wrong_runs",
                     (json_int_t)runs.wrong, "reachable", score_of(&trial->possible).wrong > 0,
                     "searched", (json_int_t)trial->possible.searched, "shown",
                     (int)(trial_telling_state(trial) - trial->possible.states), "states", states);
}

json_t *processor_json(struct lab *lab, const struct trial *trial)
{
    struct processor_runs runs;
    if (!trial->listing.part->on_processor)
        return json_null();
    if (!trial_run_on_processor(lab, trial, &runs))
        return NULL;
    return json_pack("{si sI sI}", "cpus", (int)runs.cpus, "runs", (json_int_t)runs.score.all,
                     "wrong_runs", (json_int_t)runs.score.wrong);
}

static json_t *entries_json(const struct exchange *exchange, const int *entries)
{
    json_t *list = json_array();
    for (unsigned agent = 0; agent < exchange->agent_count; agent++)
        list = json_appended(list, entries[agent] == NO_TABLE ? json_null()
                                                              : json_integer(entries[agent]));
    return list;
}

json_t *contest_json(const struct contest *contest)
{
    const struct exchange *exchange = &contest->exchange;
    json_t *agents = json_array(), *steps = json_array();
    for (unsigned agent = 0; agent < exchange->agent_count; agent++)
        agents = json_appended(agents, json_string(exchange->agents[agent]));
    for (const struct letter *it = exchange->letters; it < exchange->letters + exchange->count;
         it++)
        steps = json_appended(steps,
                              json_pack("{ss ss si si sI sI so}", "opcode", it->opcode, "meaning",
                                        engines_meaning(it->opcode), "from", (int)it->from, "to",
                                        (int)it->to, "sent_ns", (json_int_t)it->sent_ns,
                                        "arrived_ns", (json_int_t)it->arrived_ns, "entries",
                                        entries_json(exchange, it->entries)));
    return json_pack(
        "{ss ss si si sI sb sI so so so}", "version", locking_words[contest->locking].name, "model",
        contest->scheme, "runs", (int)contest->runs, "wrong_runs", (int)contest->wrong_runs,
        "count", (json_int_t)contest->count, "wrong", contest->count != CONTENDERS, "table_entries",
        (json_int_t)contest->table_entries, "agents", agents, "first_entries",
        entries_json(exchange, exchange->first_entries), "steps", steps);
}
