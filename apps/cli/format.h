/* Numbers for people to read. */
#ifndef PIMRT_APPS_CLI_FORMAT_H
#define PIMRT_APPS_CLI_FORMAT_H

enum { QUANTITY_BYTES = 24 };

/* Three figures and a prefix, such as "8.70 M"; "-" where @p value is not positive and finite. */
const char *format_quantity(double value, char text[QUANTITY_BYTES]);

/* Likewise for a time, such as "1.84 ms". */
const char *format_time(double ns, char text[QUANTITY_BYTES]);

#define QUANTITY(value) format_quantity(value, (char[QUANTITY_BYTES]){0})
#define TIME(ns) format_time(ns, (char[QUANTITY_BYTES]){0})

#endif
