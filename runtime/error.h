/* Recording the text behind pim_last_error(). */
#ifndef PIMRT_RUNTIME_ERROR_H
#define PIMRT_RUNTIME_ERROR_H

#include <pimrt/error.h>

#include "emu/engine/engine.h"

/* Makes room for this thread's last error, while the host has memory. @return Whether it has. */
bool error_reserve(void);

/* Sets the caller's last error. */
COLD PRINTF_LIKE(1, 2) void error_set(const char *format, ...);

/* Sets the caller's last error, and gives @p code. */
#define FAIL(code, ...) (error_set(__VA_ARGS__), (code))

/* Makes the engine's failure the caller's last error. @return Its code. */
COLD int error_from_engine(const struct engine *engine);

#endif
