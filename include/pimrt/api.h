/* Macros that the other pimrt headers share. */
#ifndef PIMRT_API_H
#define PIMRT_API_H

#if defined(__GNUC__)
#define PIM_API __attribute__((visibility("default")))
#else
#define PIM_API
#endif

#ifdef __cplusplus
#define PIM_BEGIN_DECLS extern "C" {
#define PIM_END_DECLS }
#else
#define PIM_BEGIN_DECLS
#define PIM_END_DECLS
#endif

#endif
