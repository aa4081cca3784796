#include "emu/engine/thread_state.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <string.h>

typedef struct cxx_exceptions *exceptions_getter(void);

/* NULL unless the C++ runtime was there when this library was loaded. */
extern exceptions_getter linked_getter __asm__("__cxa_get_globals")
    __attribute__((weak, visibility("default")));

enum { PATH_BYTES = 1024 };

static int find_cxx_runtime(struct dl_phdr_info *object, size_t size, void *path)
{
    const char *name = object->dlpi_name;
    (void)size;
    if ((!strstr(name, "/libstdc++") && !strstr(name, "/libc++abi")) || strlen(name) >= PATH_BYTES)
        return 0;
    memcpy(path, name, strlen(name) + 1);
    return 1;
}

/* A plug-in may have brought the runtime since, perhaps for its own use alone. */
static exceptions_getter *loaded_getter(void)
{
    char path[PATH_BYTES];
    exceptions_getter *getter = NULL;
    /* The handle stays open, so that the runtime cannot go while a worker points into it. */
    void *runtime =
        dl_iterate_phdr(find_cxx_runtime, path) ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    void *symbol = runtime ? dlsym(runtime, "__cxa_get_globals") : NULL;
    memcpy(&getter, &symbol, sizeof getter);
    return getter;
}

void thread_places_find(struct thread_places *places, bool is_shared)
{
    exceptions_getter *getter = !is_shared ? NULL : linked_getter ? linked_getter : loaded_getter();
    places->error_number = &errno;
    places->exceptions = getter ? getter() : &places->stand_in;
    places->own_mode = float_mode_get();
}
