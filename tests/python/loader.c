/*
 * usage: loader library PATH | loader plug-ins PATH PATH
 * A program that does not link pimrt, and reaches it only through dlopen().
 */
#include <dlfcn.h>
#include <pimrt/pimrt.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/python/plugin.h"

#define REQUIRE(condition) require(condition, #condition, __LINE__)
/* The function of this name in a loaded object, with the type that its header gives it. */
#define FIND(handle, name) ((__typeof__(&(name)))find(handle, #name))

enum { ROUNDS = 3, CORES = 8 };

static void require(bool holds, const char *text, int line)
{
    if (holds)
        return;
    const char *cause = dlerror();
    (void)fprintf(stderr, "loader.c:%d: %s is false; %s\n", line, text, cause ? cause : "");
    exit(1);
}

static void *load(const char *path)
{
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    REQUIRE(handle != NULL);
    REQUIRE(!dlsym(RTLD_DEFAULT, "pim_open"));
    return handle;
}

static void *find(void *handle, const char *name)
{
    void *address = dlsym(handle, name);
    REQUIRE(address != NULL);
    return address;
}

struct meeting {
    pthread_barrier_t barrier;
    void *library;
};

/* It starts before the library is loaded, and ends after dlclose() with pimrt's destructors due. */
static void *outlive_library(void *arg)
{
    struct meeting *meeting = arg;
    pthread_barrier_wait(&meeting->barrier);
    void *library = meeting->library;
    REQUIRE(!FIND(library, pim_open)("colour=blue"));
    REQUIRE(strstr(FIND(library, pim_last_error)(), "colour") != NULL);

    pim_machine *machine = FIND(library, pim_open)("preset=vault");
    REQUIRE(machine != NULL);
    pim_set *set = FIND(library, pim_skiplist_new)(machine, 0, CORES);
    REQUIRE(FIND(library, pim_attach)(machine, PIM_HOST) == 0);
    REQUIRE(FIND(library, pim_set_add)(set, 1) == 1);
    REQUIRE(FIND(library, pim_set_add)(set, 1) == 0);
    FIND(library, pim_close)(machine);
    pthread_barrier_wait(&meeting->barrier);
    pthread_barrier_wait(&meeting->barrier);
    return NULL;
}

static void use_library(const char *path)
{
    struct meeting meeting;
    pthread_t thread;
    REQUIRE(!pthread_barrier_init(&meeting.barrier, NULL, 2));
    REQUIRE(!pthread_create(&thread, NULL, outlive_library, &meeting));
    meeting.library = load(path);
    pthread_barrier_wait(&meeting.barrier); /* The thread may use it. */
    pthread_barrier_wait(&meeting.barrier); /* It has. */
    REQUIRE(!*FIND(meeting.library, pim_last_error)());
    REQUIRE(!dlclose(meeting.library));
    pthread_barrier_wait(&meeting.barrier); /* It may end. */
    REQUIRE(!pthread_join(thread, NULL));
    pthread_barrier_destroy(&meeting.barrier);
}

static void use_plugin(void *plugin)
{
    REQUIRE(FIND(plugin, plugin_count_cores)("clock=virtual", CORES) == CORES);
    REQUIRE(FIND(plugin, plugin_count_cores)("clock=native", CORES) == CORES);
}

/* The second goes on working when the one that brought the library in is gone. */
static void use_plugins(const char *first_path, const char *second_path)
{
    void *first = load(first_path), *second = load(second_path);
    use_plugin(first);
    REQUIRE(!dlclose(first));
    use_plugin(second);
    REQUIRE(!dlclose(second));
}

int main(int argc, char **argv)
{
    const bool library = argc == 3 && !strcmp(argv[1], "library");
    REQUIRE(library || (argc == 4 && !strcmp(argv[1], "plug-ins")));
    for (int round = 0; round < ROUNDS; round++) {
        if (library)
            use_library(argv[2]);
        else
            use_plugins(argv[2], argv[3]);
    }
    return 0;
}
