#include <pimrt/api.h>
#include <pimrt/bulk.h>
#include <pimrt/error.h>
#include <pimrt/host.h>
#include <pimrt/litmus.h>
#include <pimrt/machine.h>
#include <pimrt/memory.h>
#include <pimrt/pimrt.h>
#include <pimrt/queue.h>
#include <pimrt/random.h>
#include <pimrt/sanitizer.h>
#include <pimrt/scope.h>
#include <pimrt/set.h>
#include <pimrt/settings.h>
#include <pimrt/syncron.h>
#include <pimrt/syncron_names.h>
#include <pimrt/table.h>
#include <pimrt/vault.h>
#include <stddef.h>
#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define TYPE(t) _Static_assert(SAME_TYPE(t, old_##t), #t " has another type")
#define SIZE(t) _Static_assert(sizeof(t) == sizeof(old_##t), #t " has another size")
#define VALUE(c) _Static_assert((long long)c == old_##c, #c " has another value")
#define FIELD(t, f) _Static_assert(offsetof(t, f) == offsetof(old_##t, f) && \
    SAME_TYPE(&((t *)0)->f, &((old_##t *)0)->f), #t "." #f " has moved or changed")
#ifndef PIM_API
#error PIM_API is gone
#endif
#ifndef PIM_BEGIN_DECLS
#error PIM_BEGIN_DECLS is gone
#endif
#ifndef PIM_END_DECLS
#error PIM_END_DECLS is gone
#endif
enum { old_PIM_EINVAL = -1, old_PIM_ENOMEM = -2, old_PIM_EMISUSE = -3, old_PIM_EDEADLOCK = -4, old_PIM_ESYSTEM = -5, };
VALUE(PIM_EINVAL);
VALUE(PIM_ENOMEM);
VALUE(PIM_EMISUSE);
VALUE(PIM_EDEADLOCK);
VALUE(PIM_ESYSTEM);
typedef const char *old_pim_last_error(void); TYPE(pim_last_error);
typedef struct pim_machine old_pim_machine; TYPE(pim_machine);
typedef struct pim_core old_pim_core; TYPE(pim_core);
typedef enum { old_PIM_HOST, old_PIM_NDP } old_pim_side; SIZE(pim_side);
VALUE(PIM_HOST);
VALUE(PIM_NDP);
typedef const char *old_pim_version(void); TYPE(pim_version);
typedef pim_machine *old_pim_open(const char *settings); TYPE(pim_open);
typedef pim_machine *old_pim_open_with_defaults(const char *defaults, const char *settings); TYPE(pim_open_with_defaults);
typedef void old_pim_close(pim_machine *machine); TYPE(pim_close);
typedef int old_pim_spawn(pim_machine *machine, pim_side side, unsigned count, void (*body)(unsigned index, void *arg), void *arg); TYPE(pim_spawn);
typedef int old_pim_run(pim_machine *machine); TYPE(pim_run);
typedef int old_pim_attach(pim_machine *machine, pim_side side); TYPE(pim_attach);
typedef void old_pim_detach(void); TYPE(pim_detach);
typedef void old_pim_compute(uint64_t instructions); TYPE(pim_compute);
typedef void old_pim_delay_ns(double ns); TYPE(pim_delay_ns);
typedef pim_core *old_pim_self(void); TYPE(pim_self);
typedef int old_pim_park(void); TYPE(pim_park);
typedef int old_pim_unpark(pim_core *core); TYPE(pim_unpark);
typedef double old_pim_now_ns(void); TYPE(pim_now_ns);
typedef int old_pim_core_id(void); TYPE(pim_core_id);
typedef int old_pim_core_unit(void); TYPE(pim_core_unit);
typedef double old_pim_model_ns(const pim_machine *machine); TYPE(pim_model_ns);
typedef int old_pim_stat(const pim_machine *machine, const char *name, double *value); TYPE(pim_stat);
enum { old_PIM_SCOPE_ROWS = 32768, old_PIM_SCOPE_COLUMNS = 512, old_PIM_CROSSBARS = 32, old_PIM_LINE_COLUMNS = 16, old_PIM_TRANSFORMED_ROWS = old_PIM_SCOPE_ROWS / old_PIM_LINE_COLUMNS, };
VALUE(PIM_SCOPE_ROWS);
VALUE(PIM_SCOPE_COLUMNS);
VALUE(PIM_CROSSBARS);
VALUE(PIM_LINE_COLUMNS);
VALUE(PIM_TRANSFORMED_ROWS);
typedef struct { uint16_t column, width; } old_pim_field; SIZE(pim_field);
FIELD(pim_field, column);
FIELD(pim_field, width);
typedef struct pim_scope old_pim_scope; TYPE(pim_scope);
typedef pim_scope *old_pim_scope_new(pim_machine *machine); TYPE(pim_scope_new);
typedef void old_pim_field_store(pim_scope *scope, unsigned row, pim_field field, uint64_t value); TYPE(pim_field_store);
typedef uint64_t old_pim_field_load(pim_scope *scope, unsigned row, pim_field field); TYPE(pim_field_load);
typedef int old_pim_field_write(pim_scope *scope, unsigned row, unsigned count, pim_field field, const uint64_t *values); TYPE(pim_field_write);
typedef int old_pim_field_read(pim_scope *scope, unsigned row, unsigned count, pim_field field, uint64_t *values); TYPE(pim_field_read);
typedef int old_pim_field_read_bits(pim_scope *scope, pim_field field, uint64_t bits[PIM_SCOPE_ROWS / 64]); TYPE(pim_field_read_bits);
typedef int old_pim_field_flush(pim_scope *scope, unsigned row, unsigned count, pim_field field); TYPE(pim_field_flush);
typedef int old_pim_field_prefetch(pim_scope *scope, unsigned row, unsigned count, pim_field field); TYPE(pim_field_prefetch);
typedef enum { old_PIM_BULK_SET, old_PIM_BULK_COPY, old_PIM_BULK_NOT, old_PIM_BULK_SELECT, old_PIM_BULK_NOR, old_PIM_BULK_AND, old_PIM_BULK_OR, old_PIM_BULK_XOR, old_PIM_BULK_ADD, old_PIM_BULK_SUB, old_PIM_BULK_MUL, old_PIM_BULK_EQUAL, old_PIM_BULK_NOT_EQUAL, old_PIM_BULK_LESS, old_PIM_BULK_LESS_EQUAL, old_PIM_BULK_GREATER, old_PIM_BULK_GREATER_EQUAL, old_PIM_BULK_BETWEEN, old_PIM_BULK_SUM, old_PIM_BULK_MIN, old_PIM_BULK_MAX, old_PIM_BULK_COUNT, old_PIM_BULK_TRANSFORM, } old_pim_bulk_op; SIZE(pim_bulk_op);
VALUE(PIM_BULK_SET);
VALUE(PIM_BULK_COPY);
VALUE(PIM_BULK_NOT);
VALUE(PIM_BULK_SELECT);
VALUE(PIM_BULK_NOR);
VALUE(PIM_BULK_AND);
VALUE(PIM_BULK_OR);
VALUE(PIM_BULK_XOR);
VALUE(PIM_BULK_ADD);
VALUE(PIM_BULK_SUB);
VALUE(PIM_BULK_MUL);
VALUE(PIM_BULK_EQUAL);
VALUE(PIM_BULK_NOT_EQUAL);
VALUE(PIM_BULK_LESS);
VALUE(PIM_BULK_LESS_EQUAL);
VALUE(PIM_BULK_GREATER);
VALUE(PIM_BULK_GREATER_EQUAL);
VALUE(PIM_BULK_BETWEEN);
VALUE(PIM_BULK_SUM);
VALUE(PIM_BULK_MIN);
VALUE(PIM_BULK_MAX);
VALUE(PIM_BULK_COUNT);
VALUE(PIM_BULK_TRANSFORM);
typedef struct { pim_bulk_op op; pim_field dst, a; pim_field b; pim_field where; uint64_t value, upper; bool is_signed; uint16_t rows; } old_pim_bulk_instruction; SIZE(pim_bulk_instruction);
FIELD(pim_bulk_instruction, op);
FIELD(pim_bulk_instruction, dst);
FIELD(pim_bulk_instruction, a);
FIELD(pim_bulk_instruction, b);
FIELD(pim_bulk_instruction, where);
FIELD(pim_bulk_instruction, value);
FIELD(pim_bulk_instruction, upper);
FIELD(pim_bulk_instruction, is_signed);
FIELD(pim_bulk_instruction, rows);
typedef int old_pim_bulk_issue(pim_scope *scope, const pim_bulk_instruction *instruction); TYPE(pim_bulk_issue);
typedef int old_pim_bulk_set(pim_scope *scope, pim_field dst, uint64_t value); TYPE(pim_bulk_set);
typedef int old_pim_bulk_copy(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_copy);
typedef int old_pim_bulk_not(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_not);
typedef int old_pim_bulk_select(pim_scope *scope, pim_field dst, pim_field where, pim_field a, pim_field b); TYPE(pim_bulk_select);
typedef int old_pim_bulk_nor(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_nor);
typedef int old_pim_bulk_and(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_and);
typedef int old_pim_bulk_or(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_or);
typedef int old_pim_bulk_xor(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_xor);
typedef int old_pim_bulk_add(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_add);
typedef int old_pim_bulk_sub(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_sub);
typedef int old_pim_bulk_mul(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_mul);
typedef int old_pim_bulk_add_imm(pim_scope *scope, pim_field dst, pim_field a, uint64_t value); TYPE(pim_bulk_add_imm);
typedef int old_pim_bulk_sub_imm(pim_scope *scope, pim_field dst, pim_field a, uint64_t value); TYPE(pim_bulk_sub_imm);
typedef int old_pim_bulk_mul_imm(pim_scope *scope, pim_field dst, pim_field a, uint64_t value); TYPE(pim_bulk_mul_imm);
typedef int old_pim_bulk_equal(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_equal);
typedef int old_pim_bulk_less(pim_scope *scope, pim_field dst, pim_field a, pim_field b); TYPE(pim_bulk_less);
typedef int old_pim_bulk_equal_imm(pim_scope *scope, pim_field dst, pim_field a, uint64_t value); TYPE(pim_bulk_equal_imm);
typedef int old_pim_bulk_less_imm(pim_scope *scope, pim_field dst, pim_field a, uint64_t value); TYPE(pim_bulk_less_imm);
typedef int old_pim_bulk_between(pim_scope *scope, pim_field dst, pim_field a, uint64_t low, uint64_t high); TYPE(pim_bulk_between);
typedef int old_pim_bulk_compare(pim_scope *scope, pim_field dst, pim_field a, pim_bulk_op op, pim_field b); TYPE(pim_bulk_compare);
typedef int old_pim_bulk_compare_imm(pim_scope *scope, pim_field dst, pim_field a, pim_bulk_op op, uint64_t value); TYPE(pim_bulk_compare_imm);
typedef int old_pim_bulk_compare_signed(pim_scope *scope, pim_field dst, pim_field a, pim_bulk_op op, pim_field b); TYPE(pim_bulk_compare_signed);
typedef int old_pim_bulk_compare_signed_imm(pim_scope *scope, pim_field dst, pim_field a, pim_bulk_op op, int64_t value); TYPE(pim_bulk_compare_signed_imm);
typedef int old_pim_bulk_sum(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_sum);
typedef int old_pim_bulk_min(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_min);
typedef int old_pim_bulk_max(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_max);
typedef int old_pim_bulk_count(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_count);
typedef int old_pim_bulk_transform(pim_scope *scope, pim_field dst, pim_field a); TYPE(pim_bulk_transform);
typedef void old_pim_scope_fence(pim_scope *scope); TYPE(pim_scope_fence);
typedef void old_pim_bulk_fence(void); TYPE(pim_bulk_fence);
typedef struct { double wall_s; double cpu_s; double dilation; double mean_late_ns; double max_late_ns; double lost_share; double overtaken_share; unsigned workers; bool pinned; bool memory_bound; bool faithful; } old_pim_host_report; SIZE(pim_host_report);
FIELD(pim_host_report, wall_s);
FIELD(pim_host_report, cpu_s);
FIELD(pim_host_report, dilation);
FIELD(pim_host_report, mean_late_ns);
FIELD(pim_host_report, max_late_ns);
FIELD(pim_host_report, lost_share);
FIELD(pim_host_report, overtaken_share);
FIELD(pim_host_report, workers);
FIELD(pim_host_report, pinned);
FIELD(pim_host_report, memory_bound);
FIELD(pim_host_report, faithful);
typedef int old_pim_report(const pim_machine *machine, pim_host_report *report); TYPE(pim_report);
typedef struct { unsigned cpus; unsigned cores; unsigned nodes; bool synthetic; const char *timer; double round_trip_ns; } old_pim_host_info; SIZE(pim_host_info);
FIELD(pim_host_info, cpus);
FIELD(pim_host_info, cores);
FIELD(pim_host_info, nodes);
FIELD(pim_host_info, synthetic);
FIELD(pim_host_info, timer);
FIELD(pim_host_info, round_trip_ns);
typedef int old_pim_host(pim_machine *machine, pim_host_info *info); TYPE(pim_host);
typedef struct { const char *kind; unsigned index; bool device; unsigned cpu; unsigned node; } old_pim_placement; SIZE(pim_placement);
FIELD(pim_placement, kind);
FIELD(pim_placement, index);
FIELD(pim_placement, device);
FIELD(pim_placement, cpu);
FIELD(pim_placement, node);
typedef int old_pim_plan(pim_machine *machine, void (*visit)(const pim_placement *place, void *arg), void *arg); TYPE(pim_plan);
typedef struct pim_litmus old_pim_litmus; TYPE(pim_litmus);
typedef pim_litmus *old_pim_litmus_read(const char *path); TYPE(pim_litmus_read);
typedef pim_litmus *old_pim_litmus_parse(const char *name, const char *text); TYPE(pim_litmus_parse);
typedef void old_pim_litmus_free(pim_litmus *test); TYPE(pim_litmus_free);
typedef struct { const char *name; const char *quantifier; const char *condition; unsigned threads; unsigned scopes; } old_pim_litmus_info; SIZE(pim_litmus_info);
FIELD(pim_litmus_info, name);
FIELD(pim_litmus_info, quantifier);
FIELD(pim_litmus_info, condition);
FIELD(pim_litmus_info, threads);
FIELD(pim_litmus_info, scopes);
typedef pim_litmus_info old_pim_litmus_describe(const pim_litmus *test); TYPE(pim_litmus_describe);
typedef struct { char *text; uint64_t count; bool satisfies; } old_pim_litmus_state; SIZE(pim_litmus_state);
FIELD(pim_litmus_state, text);
FIELD(pim_litmus_state, count);
FIELD(pim_litmus_state, satisfies);
typedef struct { pim_litmus_state *states; size_t count; uint64_t cut; uint64_t searched; char *explanation; } old_pim_litmus_outcome; SIZE(pim_litmus_outcome);
FIELD(pim_litmus_outcome, states);
FIELD(pim_litmus_outcome, count);
FIELD(pim_litmus_outcome, cut);
FIELD(pim_litmus_outcome, searched);
FIELD(pim_litmus_outcome, explanation);
typedef struct { uint64_t most_states; uint32_t loop_bound; bool explain; } old_pim_litmus_search; SIZE(pim_litmus_search);
FIELD(pim_litmus_search, most_states);
FIELD(pim_litmus_search, loop_bound);
FIELD(pim_litmus_search, explain);
typedef int old_pim_litmus_explore(const pim_litmus *test, const pim_machine *machine, const pim_litmus_search *search, pim_litmus_outcome *outcome); TYPE(pim_litmus_explore);
typedef int old_pim_litmus_sample(const pim_litmus *test, pim_machine *machine, uint64_t runs, pim_litmus_outcome *outcome); TYPE(pim_litmus_sample);
typedef int old_pim_litmus_sample_host(const pim_litmus *test, uint64_t runs, pim_litmus_outcome *outcome); TYPE(pim_litmus_sample_host);
typedef void old_pim_litmus_outcome_free(pim_litmus_outcome *outcome); TYPE(pim_litmus_outcome_free);
typedef struct { const char *text; unsigned line; } old_pim_litmus_instruction; SIZE(pim_litmus_instruction);
FIELD(pim_litmus_instruction, text);
FIELD(pim_litmus_instruction, line);
typedef enum { old_PIM_LITMUS_HELD, old_PIM_LITMUS_READY, old_PIM_LITMUS_SPREADING, } old_pim_litmus_progress; SIZE(pim_litmus_progress);
VALUE(PIM_LITMUS_HELD);
VALUE(PIM_LITMUS_READY);
VALUE(PIM_LITMUS_SPREADING);
typedef struct { pim_litmus_instruction instruction; pim_litmus_progress progress; } old_pim_litmus_access; SIZE(pim_litmus_access);
FIELD(pim_litmus_access, instruction);
FIELD(pim_litmus_access, progress);
typedef enum { old_PIM_LITMUS_CURRENT, old_PIM_LITMUS_AWAITED, old_PIM_LITMUS_MODIFIED, old_PIM_LITMUS_STALE, } old_pim_litmus_freshness; SIZE(pim_litmus_freshness);
VALUE(PIM_LITMUS_CURRENT);
VALUE(PIM_LITMUS_AWAITED);
VALUE(PIM_LITMUS_MODIFIED);
VALUE(PIM_LITMUS_STALE);
typedef struct { const char *name; char value[32]; pim_litmus_freshness freshness; } old_pim_litmus_word; SIZE(pim_litmus_word);
FIELD(pim_litmus_word, name);
FIELD(pim_litmus_word, value);
FIELD(pim_litmus_word, freshness);
typedef struct { const pim_litmus_word *at; size_t count; } old_pim_litmus_words; SIZE(pim_litmus_words);
FIELD(pim_litmus_words, at);
FIELD(pim_litmus_words, count);
typedef struct { pim_litmus_words registers; pim_litmus_words copies; const pim_litmus_access *outstanding; size_t outstanding_count; } old_pim_litmus_core; SIZE(pim_litmus_core);
FIELD(pim_litmus_core, registers);
FIELD(pim_litmus_core, copies);
FIELD(pim_litmus_core, outstanding);
FIELD(pim_litmus_core, outstanding_count);
typedef struct { const pim_litmus_core *cores; pim_litmus_words llc, memory; } old_pim_litmus_snapshot; SIZE(pim_litmus_snapshot);
FIELD(pim_litmus_snapshot, cores);
FIELD(pim_litmus_snapshot, llc);
FIELD(pim_litmus_snapshot, memory);
typedef enum { old_PIM_LITMUS_ACCESS, old_PIM_LITMUS_FENCE, old_PIM_LITMUS_ARRIVAL, old_PIM_LITMUS_EVICTION, } old_pim_litmus_event; SIZE(pim_litmus_event);
VALUE(PIM_LITMUS_ACCESS);
VALUE(PIM_LITMUS_FENCE);
VALUE(PIM_LITMUS_ARRIVAL);
VALUE(PIM_LITMUS_EVICTION);
typedef struct { pim_litmus_event event; unsigned thread; pim_litmus_instruction instruction; const char *effect; bool stale; const pim_litmus_instruction *overtaken; size_t overtaken_count; pim_litmus_snapshot after; } old_pim_litmus_step; SIZE(pim_litmus_step);
FIELD(pim_litmus_step, event);
FIELD(pim_litmus_step, thread);
FIELD(pim_litmus_step, instruction);
FIELD(pim_litmus_step, effect);
FIELD(pim_litmus_step, stale);
FIELD(pim_litmus_step, overtaken);
FIELD(pim_litmus_step, overtaken_count);
FIELD(pim_litmus_step, after);
typedef struct { pim_litmus_snapshot start; const pim_litmus_step *steps; size_t count; const char *state; } old_pim_litmus_execution; SIZE(pim_litmus_execution);
FIELD(pim_litmus_execution, start);
FIELD(pim_litmus_execution, steps);
FIELD(pim_litmus_execution, count);
FIELD(pim_litmus_execution, state);
typedef pim_litmus_execution *old_pim_litmus_find(const pim_litmus *test, const pim_machine *machine, const pim_litmus_search *search, const char *state); TYPE(pim_litmus_find);
typedef void old_pim_litmus_execution_free(pim_litmus_execution *execution); TYPE(pim_litmus_execution_free);
typedef void *old_pim_alloc(pim_machine *machine, unsigned unit, size_t bytes); TYPE(pim_alloc);
typedef uint64_t old_pim_load(const uint64_t *address); TYPE(pim_load);
typedef uint32_t old_pim_load32(const uint32_t *address); TYPE(pim_load32);
typedef double old_pim_load_double(const double *address); TYPE(pim_load_double);
typedef void old_pim_store(uint64_t *address, uint64_t value); TYPE(pim_store);
typedef void old_pim_store32(uint32_t *address, uint32_t value); TYPE(pim_store32);
typedef void old_pim_store_double(double *address, double value); TYPE(pim_store_double);
typedef uint64_t old_pim_load_acquire(const uint64_t *address); TYPE(pim_load_acquire);
typedef void old_pim_store_release(uint64_t *address, uint64_t value); TYPE(pim_store_release);
typedef uint64_t old_pim_swap(uint64_t *address, uint64_t value); TYPE(pim_swap);
typedef uint64_t old_pim_fetch_add(uint64_t *address, uint64_t addend); TYPE(pim_fetch_add);
typedef uint64_t old_pim_compare_swap(uint64_t *address, uint64_t expected, uint64_t desired); TYPE(pim_compare_swap);
enum { old_PIM_MAX_LOADS = 64 };
VALUE(PIM_MAX_LOADS);
typedef int old_pim_load_start(const uint64_t *address); TYPE(pim_load_start);
typedef uint64_t old_pim_load_finish(int ticket); TYPE(pim_load_finish);
typedef void old_pim_fence(void); TYPE(pim_fence);
typedef void old_pim_read_cached(const void *address, size_t bytes); TYPE(pim_read_cached);
typedef void old_pim_write_cached(void *address, size_t bytes); TYPE(pim_write_cached);
typedef struct pim_queue old_pim_queue; TYPE(pim_queue);
typedef pim_queue *old_pim_queue_new(pim_machine *machine); TYPE(pim_queue_new);
typedef int old_pim_queue_push(pim_queue *queue, uint64_t value); TYPE(pim_queue_push);
typedef int old_pim_queue_pop(pim_queue *queue, uint64_t *value); TYPE(pim_queue_pop);
typedef int old_pim_queue_load(pim_queue *queue, const uint64_t *values, size_t count); TYPE(pim_queue_load);
typedef int64_t old_pim_queue_size(pim_queue *queue); TYPE(pim_queue_size);
typedef int old_pim_queue_each(pim_queue *queue, int (*visit)(uint64_t value, void *arg), void *arg); TYPE(pim_queue_each);
typedef uint64_t old_pim_random_mix(uint64_t x); TYPE(pim_random_mix);
typedef uint64_t old_pim_random_stream(uint64_t seed, uint64_t index); TYPE(pim_random_stream);
typedef uint64_t old_pim_random(uint64_t *state); TYPE(pim_random);
typedef uint32_t old_pim_random_below(uint64_t *state, uint32_t bound); TYPE(pim_random_below);
typedef double old_pim_random_real(uint64_t *state); TYPE(pim_random_real);
#ifndef pim_happens_before
#error pim_happens_before is gone
#endif
#ifndef pim_happens_after
#error pim_happens_after is gone
#endif
typedef struct pim_set old_pim_set; TYPE(pim_set);
typedef pim_set *old_pim_list_new(pim_machine *machine); TYPE(pim_list_new);
typedef pim_set *old_pim_skiplist_new(pim_machine *machine, uint64_t low, uint64_t high); TYPE(pim_skiplist_new);
typedef int old_pim_set_add(pim_set *set, uint64_t key); TYPE(pim_set_add);
typedef int old_pim_set_remove(pim_set *set, uint64_t key); TYPE(pim_set_remove);
typedef int old_pim_set_contains(pim_set *set, uint64_t key); TYPE(pim_set_contains);
typedef int old_pim_set_load(pim_set *set, const uint64_t *keys, size_t count); TYPE(pim_set_load);
typedef int64_t old_pim_set_size(pim_set *set); TYPE(pim_set_size);
typedef int old_pim_set_each(pim_set *set, int (*visit)(uint64_t key, void *arg), void *arg); TYPE(pim_set_each);
typedef enum { old_PIM_SETTING_INTEGER, old_PIM_SETTING_REAL, old_PIM_SETTING_WORD } old_pim_setting_kind; SIZE(pim_setting_kind);
VALUE(PIM_SETTING_INTEGER);
VALUE(PIM_SETTING_REAL);
VALUE(PIM_SETTING_WORD);
typedef struct { const char *name; const char *help; const char *default_text; char allowed[96]; pim_setting_kind kind; int64_t integer; double real; const char *word; } old_pim_setting_info; SIZE(pim_setting_info);
FIELD(pim_setting_info, name);
FIELD(pim_setting_info, help);
FIELD(pim_setting_info, default_text);
FIELD(pim_setting_info, allowed);
FIELD(pim_setting_info, kind);
FIELD(pim_setting_info, integer);
FIELD(pim_setting_info, real);
FIELD(pim_setting_info, word);
typedef int old_pim_setting(const pim_machine *machine, const char *name, pim_setting_info *info); TYPE(pim_setting);
typedef int old_pim_setting_at(const pim_machine *machine, unsigned index, pim_setting_info *info); TYPE(pim_setting_at);
typedef struct { const char *name; const char *help; double value; } old_pim_stat_info; SIZE(pim_stat_info);
FIELD(pim_stat_info, name);
FIELD(pim_stat_info, help);
FIELD(pim_stat_info, value);
typedef int old_pim_stat_at(const pim_machine *machine, unsigned index, pim_stat_info *info); TYPE(pim_stat_at);
typedef struct syncron_var old_syncron_var; TYPE(syncron_var);
typedef syncron_var *old_syncron_create(pim_machine *machine, unsigned unit); TYPE(syncron_create);
typedef int old_syncron_destroy(syncron_var *var); TYPE(syncron_destroy);
typedef int old_syncron_lock_acquire(syncron_var *lock); TYPE(syncron_lock_acquire);
typedef int old_syncron_lock_release(syncron_var *lock); TYPE(syncron_lock_release);
typedef int old_syncron_barrier_wait_within_unit(syncron_var *barrier, unsigned cores); TYPE(syncron_barrier_wait_within_unit);
typedef int old_syncron_barrier_wait_across_units(syncron_var *barrier, unsigned cores); TYPE(syncron_barrier_wait_across_units);
typedef int old_syncron_sem_wait(syncron_var *semaphore, unsigned initial_resources); TYPE(syncron_sem_wait);
typedef int old_syncron_sem_post(syncron_var *semaphore); TYPE(syncron_sem_post);
typedef int old_syncron_cond_wait(syncron_var *cond, syncron_var *lock); TYPE(syncron_cond_wait);
typedef int old_syncron_cond_signal(syncron_var *cond); TYPE(syncron_cond_signal);
typedef int old_syncron_cond_broadcast(syncron_var *cond); TYPE(syncron_cond_broadcast);
typedef int old_syncron_fetch_add(syncron_var *var, uint64_t addend, uint64_t *old); TYPE(syncron_fetch_add);
typedef int old_syncron_swap(syncron_var *var, uint64_t value, uint64_t *old); TYPE(syncron_swap);
typedef int old_syncron_compare_swap(syncron_var *var, uint64_t *expected, uint64_t desired); TYPE(syncron_compare_swap);
typedef int old_syncron_value(const syncron_var *var, uint64_t *value); TYPE(syncron_value);
typedef struct pim_table old_pim_table; TYPE(pim_table);
typedef pim_table *old_pim_table_new(pim_machine *machine, uint64_t rows); TYPE(pim_table_new);
typedef uint64_t old_pim_table_rows(const pim_table *table); TYPE(pim_table_rows);
typedef size_t old_pim_table_scopes(const pim_table *table); TYPE(pim_table_scopes);
typedef pim_scope *old_pim_table_scope(const pim_table *table, size_t index); TYPE(pim_table_scope);
typedef int old_pim_table_write(pim_table *table, uint64_t row, uint64_t count, pim_field field, const uint64_t *values); TYPE(pim_table_write);
typedef int old_pim_table_read(pim_table *table, uint64_t row, uint64_t count, pim_field field, uint64_t *values); TYPE(pim_table_read);
typedef int old_pim_table_issue(pim_table *table, size_t first, size_t count, const pim_bulk_instruction *program, size_t length); TYPE(pim_table_issue);
typedef int old_pim_table_reduce(pim_table *table, const pim_bulk_instruction *reduction, uint64_t *result); TYPE(pim_table_reduce);
typedef struct pim_service old_pim_service; TYPE(pim_service);
typedef struct pim_vault old_pim_vault; TYPE(pim_vault);
typedef uint32_t old_pim_reply_to; TYPE(pim_reply_to);
enum { old_PIM_NO_REPLY = 0, old_PIM_MESSAGE_WORDS = 4, old_PIM_MAX_REQUESTS = 64, };
VALUE(PIM_NO_REPLY);
VALUE(PIM_MESSAGE_WORDS);
VALUE(PIM_MAX_REQUESTS);
_Static_assert(PIM_ON_HOST == 0xffffffffU, "PIM_ON_HOST has another value");
typedef struct { uint64_t word[PIM_MESSAGE_WORDS]; uint16_t op; pim_reply_to reply_to; } old_pim_message; SIZE(pim_message);
FIELD(pim_message, word);
FIELD(pim_message, op);
FIELD(pim_message, reply_to);
typedef void old_pim_handler(pim_vault *vault, void *state, const pim_message *message); TYPE(pim_handler);
typedef pim_service *old_pim_service_new(pim_machine *machine, unsigned vault, pim_handler *handler, size_t state_bytes); TYPE(pim_service_new);
typedef void *old_pim_service_state(pim_service *service); TYPE(pim_service_state);
typedef int old_pim_service_visit(pim_service *service, int (*visitor)(pim_vault *vault, void *state, void *arg), void *arg); TYPE(pim_service_visit);
typedef int old_pim_service_call(pim_service *service, pim_message *message); TYPE(pim_service_call);
typedef int old_pim_service_request(pim_service *service, const pim_message *message); TYPE(pim_service_request);
typedef int old_pim_service_wait(int ticket, pim_message *reply); TYPE(pim_service_wait);
typedef int old_pim_service_post(pim_service *service, const pim_message *message); TYPE(pim_service_post);
typedef int old_pim_vault_next(pim_vault *vault, pim_message *message); TYPE(pim_vault_next);
typedef void old_pim_vault_reply(pim_vault *vault, pim_reply_to to, const pim_message *reply); TYPE(pim_vault_reply);
typedef void old_pim_vault_send(pim_vault *vault, pim_service *service, const pim_message *message); TYPE(pim_vault_send);
typedef void *old_pim_vault_alloc(pim_vault *vault, size_t bytes); TYPE(pim_vault_alloc);
typedef void old_pim_vault_free(pim_vault *vault, void *memory, size_t bytes); TYPE(pim_vault_free);
typedef uint64_t old_pim_vault_load(pim_vault *vault, const uint64_t *address); TYPE(pim_vault_load);
typedef void old_pim_vault_store(pim_vault *vault, uint64_t *address, uint64_t value); TYPE(pim_vault_store);
typedef void old_pim_vault_charge(pim_vault *vault, uint64_t accesses); TYPE(pim_vault_charge);
typedef void old_pim_vault_fetch(pim_vault *vault, const pim_message *when_done); TYPE(pim_vault_fetch);
typedef void old_pim_vault_compute(pim_vault *vault, uint64_t instructions); TYPE(pim_vault_compute);
typedef double old_pim_vault_now_ns(const pim_vault *vault); TYPE(pim_vault_now_ns);
typedef syncron_var old_syncronVar; TYPE(syncronVar);
#ifndef create_syncvar
#error create_syncvar is gone
#endif
#ifndef destroy_syncvar
#error destroy_syncvar is gone
#endif
#ifndef lock_acquire
#error lock_acquire is gone
#endif
#ifndef lock_release
#error lock_release is gone
#endif
#ifndef barrier_wait_within_unit
#error barrier_wait_within_unit is gone
#endif
#ifndef barrier_wait_across_units
#error barrier_wait_across_units is gone
#endif
#ifndef cond_wait
#error cond_wait is gone
#endif
#ifndef cond_signal
#error cond_signal is gone
#endif
#ifndef cond_broadcast
#error cond_broadcast is gone
#endif
