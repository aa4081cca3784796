/*
 * Tells ThreadSanitizer of an order that it cannot see, such as a grace period in a liburcu that
 * was built without it. In other builds these do nothing.
 */
#ifndef PIMRT_SANITIZER_H
#define PIMRT_SANITIZER_H

#if defined(__SANITIZE_THREAD__)
#define PIM_THREAD_SANITIZER 1
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define PIM_THREAD_SANITIZER 1
#endif
#endif

#ifdef PIM_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#define pim_happens_before(name) __tsan_release(name)
#define pim_happens_after(name) __tsan_acquire(name)
#else
/** All that the caller has done comes before a later pim_happens_after() of the address @p name. */
#define pim_happens_before(name) ((void)(name))
#define pim_happens_after(name) ((void)(name))
#endif

#endif
