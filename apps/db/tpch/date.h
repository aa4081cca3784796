/* Dates, as days since the start of 1970. */
#ifndef PIMRT_APPS_DB_TPCH_DATE_H
#define PIMRT_APPS_DB_TPCH_DATE_H

#include <stdint.h>

enum { DATE_FIRST_YEAR = 1970, DATE_LAST_YEAR = 2099 }; /* 16 bits hold all their days. */

/* Of a date that exists, within those years. */
int32_t date_days(int32_t year, int32_t month, int32_t day);

/* @return NULL, or what is wrong with @p text, to follow it in a sentence. */
const char *date_parse(const char *text, int64_t *days);

#endif
