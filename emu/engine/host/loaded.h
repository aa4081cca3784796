/* Finding a function of a library that the program may have loaded, without ever loading it. */
#ifndef PIMRT_EMU_ENGINE_HOST_LOADED_H
#define PIMRT_EMU_ENGINE_HOST_LOADED_H

typedef void any_function(void);

/*
 * The function @p name of a loaded library whose file name starts with one of @p libraries, which
 * ends in NULL; or NULL. A plug-in may have it for its own use alone. The library then stays
 * loaded.
 */
any_function *loaded_function(const char *const *libraries, const char *name);

#endif
