/*
 * Errors. An int result is 0 or more on success and one of these codes on failure; a pointer is
 * NULL on failure. pim_last_error() then names the cause.
 */
#ifndef PIMRT_ERROR_H
#define PIMRT_ERROR_H

#include <pimrt/api.h>

PIM_BEGIN_DECLS

enum pim_error {
    PIM_EINVAL = -1,    /**< An argument or a setting is wrong. */
    PIM_ENOMEM = -2,    /**< The host, a unit or a vault is out of memory. */
    PIM_EMISUSE = -3,   /**< The call is not allowed here or now, such as outside a core. */
    PIM_EDEADLOCK = -4, /**< Cores wait for something that nothing can bring about. */
    PIM_ESYSTEM = -5,   /**< The operating system refused something that pimrt needs. */
};

/**
 * Describes the latest failure of the calling core, or outside a core of the calling thread.
 *
 * @return Never NULL; "" if nothing has failed. The text lasts until the caller's next failure.
 */
PIM_API const char *pim_last_error(void);

PIM_END_DECLS

#endif
