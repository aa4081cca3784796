/* A child of fork() is refused its parent's machines, and may open its own. */
#include "tests/support/support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/child.h"

struct things {
    pim_machine *machine;
    pim_set *set;
    syncron_var *lock;
    pim_scope *scope;
    uint64_t *word;
};

static struct things make_things(pim_machine *machine)
{
    return (struct things){machine, pim_list_new(machine), syncron_create(machine, 0),
                           pim_scope_new(machine), pim_alloc(machine, 0, sizeof(uint64_t))};
}

static void add_index(unsigned index, void *set)
{
    CHECK(pim_set_add(set, index) >= 0);
}

static bool refused(bool failed)
{
    return CHECK(failed && error_says("a child of fork() must open its own"));
}

static int try_everything(void *arg)
{
    const struct things *it = arg;
    pim_machine *machine = it->machine;
    double value;
    bool right = refused(pim_spawn(machine, PIM_HOST, 1, add_index, it->set) == PIM_EMISUSE) &&
                 refused(pim_run(machine) == PIM_EMISUSE) &&
                 refused(pim_attach(machine, PIM_HOST) == PIM_EMISUSE) &&
                 refused(!pim_alloc(machine, 0, 8)) && refused(!pim_list_new(machine)) &&
                 refused(!pim_skiplist_new(machine, 0, 9)) && refused(!pim_queue_new(machine)) &&
                 refused(!syncron_create(machine, 0)) && refused(!pim_scope_new(machine)) &&
                 refused(!pim_table_new(machine, 1)) &&
                 refused(syncron_destroy(it->lock) == PIM_EMISUSE) &&
                 refused(pim_free(machine, it->word) == PIM_EMISUSE) &&
                 refused(pim_set_free(it->set) == PIM_EMISUSE) &&
                 refused(pim_set_size(it->set) == PIM_EMISUSE) &&
                 refused(pim_field_read(it->scope, 0, 1, (pim_field){0, 8}, it->word) < 0) &&
                 refused(pim_stat(machine, "net.messages", &value) == PIM_EMISUSE) &&
                 CHECK(pim_set_add(it->set, 9) == PIM_EMISUSE) &&
                 CHECK(syncron_lock_acquire(it->lock) == PIM_EMISUSE);
    pim_compute(1);
    pim_detach();
    pim_close(machine);

    pim_machine *own = pim_open(NULL);
    pim_set *set = pim_list_new(own);
    right &= CHECK(!pim_spawn(own, PIM_HOST, 3, add_index, set) && !pim_run(own)) &&
             CHECK(pim_set_size(set) == 3);
    pim_close(own);
    return !right;
}

static void expect_refusals(struct things *things)
{
    const struct child_outcome outcome = run_in_child(try_everything, things);
    assert_string_equal(outcome.said, "");
    assert_int_equal(outcome.status, 0);
}

static void at_rest_and_attached(void **clock)
{
    struct things things = make_things(open_machine(clock, "watchdog=on watchdog_s=100"));
    run_cores(things.machine, PIM_HOST, 2, add_index, things.set);
    expect_refusals(&things);
    assert_int_equal(pim_attach(things.machine, PIM_HOST), 0);
    expect_refusals(&things);
    assert_int_equal(pim_set_add(things.set, 9), 1);
    close_machine(things.machine);
}

static pid_t parent;

/* One child exits from within the core, and the other returns from its body. */
static void fork_from_a_core(unsigned index, void *arg)
{
    struct things *things = arg;
    int status = -1;
    pim_store(things->word, pim_load(things->word) + 1);
    const pid_t child = fork();
    if (!child && index == 0)
        exit(try_everything(things));
    if (child)
        CHECK(waitpid(child, &status, 0) == child && status == 0 &&
              pim_set_add(things->set, index) == 1);
}

static void from_a_spawned_core(void **clock)
{
    static char trace[1 << 16];
    const char *path = scratch_file("", 0);
    struct things things = make_things(open_machine(clock, "order.model=tso trace=\"%s\"", path));
    FILE *file = fopen(path, "re");
    parent = getpid();
    assert_int_equal(fflush(NULL), 0);
    assert_int_equal(pim_spawn(things.machine, PIM_HOST, 2, fork_from_a_core, &things), 0);
    const int result = pim_run(things.machine);
    if (getpid() != parent)
        _exit(!refused(result == PIM_EMISUSE));
    assert_int_equal(result, 0);
    assert_int_equal(pim_set_size(things.set), 2);
    close_machine(things.machine);

    /* The child that called exit() has not written the parent's events a second time. */
    trace[fread(trace, 1, sizeof trace - 1, file)] = '\0';
    const char *first = strstr(trace, "\"process_name\"");
    assert_true(first && !strstr(first + 1, "\"process_name\""));
    assert_int_equal(fclose(file), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON(at_rest_and_attached, native),
        ON(from_a_spawned_core, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
