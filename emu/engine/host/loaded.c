#include "emu/engine/host/loaded.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

struct search {
    const char *const *libraries;
    char path[1024];
};

static int match(struct dl_phdr_info *object, size_t size, void *arg)
{
    struct search *search = arg;
    const char *slash = strrchr(object->dlpi_name, '/');
    const size_t length = strlen(object->dlpi_name);
    (void)size;
    for (const char *const *start = search->libraries; slash && *start; start++) {
        if (!strncmp(slash + 1, *start, strlen(*start)) && length < sizeof search->path) {
            memcpy(search->path, object->dlpi_name, length + 1);
            return 1;
        }
    }
    return 0;
}

any_function *loaded_function(const char *const *libraries, const char *name)
{
    struct search search = {libraries};
    void *library =
        dl_iterate_phdr(match, &search) ? dlopen(search.path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    void *symbol = library ? dlsym(library, name) : NULL;
    any_function *function;
    memcpy(&function, &symbol, sizeof function);
    return function;
}
