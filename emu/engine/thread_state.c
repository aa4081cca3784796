#include "emu/engine/thread_state.h"

#include <errno.h>

#include "emu/engine/host/loaded.h"

typedef struct cxx_exceptions *exceptions_getter(void);

/* NULL unless the C++ runtime was there when this library was loaded. */
extern exceptions_getter linked_getter __asm__("__cxa_get_globals")
    __attribute__((weak, visibility("default")));

static exceptions_getter *loaded_getter(void)
{
    static const char *const runtimes[] = {"libstdc++", "libc++abi", NULL};
    return (exceptions_getter *)loaded_function(runtimes, "__cxa_get_globals");
}

void thread_places_find(struct thread_places *places, bool is_shared)
{
    exceptions_getter *getter = !is_shared ? NULL : linked_getter ? linked_getter : loaded_getter();
    places->error_number = &errno;
    places->exceptions = getter ? getter() : &places->stand_in;
    places->own_mode = float_mode_get();
}
