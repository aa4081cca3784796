/* A core has what a thread would have of its own. tests/install.sh tries C++'s exceptions. */
#include "tests/support/support.h"

#include <errno.h>
#include <fenv.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const int roundings[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
static const int flags[] = {FE_DIVBYZERO, FE_OVERFLOW, FE_INVALID, 0};

enum { FLAGS = FE_DIVBYZERO | FE_OVERFLOW | FE_INVALID };

static double third(void)
{
    volatile double one = 1, three = 3;
    volatile double result = one / three;
    return result;
}

static void disturb(pim_vault *vault, void *state, const pim_message *message)
{
    (void)state;
    CHECK(fegetround() == FE_TOWARDZERO);
    errno = EDOM;
    pim_vault_reply(vault, message->reply_to, message);
}

static void keep_own_state(unsigned index, void *service)
{
    CHECK(errno == 0 && fegetround() == FE_TOWARDZERO);
    CHECK(!fesetround(roundings[index]) && !feclearexcept(FLAGS) && !feraiseexcept(flags[index]));
    const double own_third = third();
    for (int round = 0; round < 50; round++) {
        errno = 100 * round + (int)index;
        if (round % 2)
            pim_compute(3 + index);
        else
            pim_service_call(service, &(pim_message){.op = 0});
        CHECK(errno == 100 * round + (int)index);
        CHECK(fegetround() == roundings[index] && third() == own_third);
        CHECK(fetestexcept(FLAGS) == flags[index]);
    }
}

static void errno_and_the_floating_point_mode_are_each_cores_own(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    pim_service *service = pim_service_new(machine, 0, disturb, 0);
    for (int run = 0; run < 2; run++) {
        assert_int_equal(pim_spawn(machine, PIM_HOST, 4, keep_own_state, service), 0);
        fesetround(FE_TOWARDZERO);
        feclearexcept(FLAGS);
        errno = ENOTTY;
        const int result = pim_run(machine), after = errno, rounding = fegetround();
        fesetround(FE_TONEAREST);
        assert_int_equal(result, 0);
        assert_int_equal(after, ENOTTY);
        assert_int_equal(rounding, FE_TOWARDZERO);
        assert_int_equal(fetestexcept(FLAGS), 0);
    }
    close_machine(machine);
}

static cpu_set_t programs_cpus;

static bool has_programs_masks(void)
{
    cpu_set_t cpus;
    sigset_t blocked;
    return !sched_getaffinity(0, sizeof cpus, &cpus) && CPU_EQUAL(&cpus, &programs_cpus) &&
           !pthread_sigmask(SIG_SETMASK, NULL, &blocked) && sigismember(&blocked, SIGUSR2) &&
           !sigismember(&blocked, SIGTERM) && !sigismember(&blocked, SIGINT);
}

static void *check_masks(void *arg)
{
    CHECK(has_programs_masks());
    return arg;
}

static void start_others(unsigned index, void *word)
{
    pthread_t thread;
    int status = -1;
    (void)index;
    for (int i = 0; i < 100; i++)
        pim_load(word);
    CHECK(!pthread_create(&thread, NULL, check_masks, NULL) && !pthread_join(thread, NULL));
    const pid_t child = fork();
    if (!child)
        _exit(!has_programs_masks());
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void what_a_core_starts_has_the_programs_masks(void **clock)
{
    sigset_t blocked, before;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGUSR2);
    assert_int_equal(pthread_sigmask(SIG_SETMASK, &blocked, &before), 0);
    assert_int_equal(sched_getaffinity(0, sizeof programs_cpus, &programs_cpus), 0);
    pim_machine *machine = open_machine(clock, "%s", "");
    run_cores(machine, PIM_HOST, 3, start_others, pim_alloc(machine, 0, sizeof(uint64_t)));
    close_machine(machine);
    assert_int_equal(pthread_sigmask(SIG_SETMASK, &before, NULL), 0);
}

static void use_a_large_array(unsigned index, void *arg)
{
    volatile char array[4 << 20];
    (void)arg;
    for (size_t i = 0; i < sizeof array; i += 4096)
        array[i] = (char)index;
    pim_compute(1);
    CHECK(array[0] == (char)index);
}

static void a_core_has_a_threads_stack(void **clock)
{
    pim_machine *machine = open_machine(clock, "%s", "");
    run_cores(machine, PIM_HOST, 2, use_a_large_array, NULL);
    close_machine(machine);
    assert_null(pim_open("stack_kb=31"));
    assert_error("stack_kb must be 0 or at least 32");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_ALL_CLOCKS(errno_and_the_floating_point_mode_are_each_cores_own),
        ON(what_a_core_starts_has_the_programs_masks, virtual),
        ON(what_a_core_starts_has_the_programs_masks, native),
        ON(a_core_has_a_threads_stack, virtual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
