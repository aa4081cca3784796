#include "apps/db/tpch/date.h"

#include <stdbool.h>
#include <string.h>

/* Every fourth year of the range is a leap year. Month 13 gives the year's length. */
static int32_t days_before_month(int32_t year, int32_t month)
{
    static const int16_t before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return before[month - 1] + (month > 2 && year % 4 == 0);
}

int32_t date_days(int32_t year, int32_t month, int32_t day)
{
    const int32_t leap_days = (year - 1) / 4 - (DATE_FIRST_YEAR - 1) / 4;
    return 365 * (year - DATE_FIRST_YEAR) + leap_days + days_before_month(year, month) + day - 1;
}

static bool take_number(const char **text, unsigned least_digits, unsigned most_digits,
                        int32_t *number)
{
    unsigned digits = 0;
    for (*number = 0; digits < most_digits && **text >= '0' && **text <= '9'; digits++)
        *number = *number * 10 + (*(*text)++ - '0');
    return digits >= least_digits;
}

static bool take_mark(const char **text)
{
    const bool is_mark = **text == '-' || **text == '/' || **text == '.';
    *text += is_mark;
    return is_mark;
}

/* Spreadsheets and databases add midnight to a date. */
static bool is_midnight(const char *text)
{
    if (*text != ' ' && *text != 'T')
        return false;
    const size_t length = strspn(++text, "0:.");
    return length && (!text[length] || !strcmp(text + length, "Z"));
}

const char *date_parse(const char *text, int64_t *days)
{
    int32_t year, month, day;
    if (!take_number(&text, 4, 4, &year) || !take_mark(&text) ||
        !take_number(&text, 1, 2, &month) || !take_mark(&text) || !take_number(&text, 1, 2, &day) ||
        (*text && !is_midnight(text)))
        return "is not a date of the form YYYY-MM-DD";
    if (year < DATE_FIRST_YEAR || year > DATE_LAST_YEAR)
        return "is outside the years 1970 to 2099";
    if (month < 1 || month > 12 || day < 1 ||
        day > days_before_month(year, month + 1) - days_before_month(year, month))
        return "is not a day of the calendar";
    *days = date_days(year, month, day);
    return NULL;
}
