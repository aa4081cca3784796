#include "apps/db/tpch/decimal.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

enum { MOST_EXPONENT_DIGITS = 3 };

static size_t digits_at(const char *text)
{
    size_t count = 0;
    while (text[count] >= '0' && text[count] <= '9')
        count++;
    return count;
}

static int64_t append_digit(int64_t number, char digit)
{
    return number < INT64_MAX / 10 ? number * 10 + (digit - '0') : INT64_MAX;
}

static bool take_sign(const char **text)
{
    static const char typeset_minus[] = "\xe2\x88\x92";
    if (**text == *typeset_minus && !strncmp(*text, typeset_minus, strlen(typeset_minus))) {
        *text += strlen(typeset_minus);
        return true;
    }
    const bool negative = **text == '-';
    *text += negative || **text == '+';
    return negative;
}

/* @return Whether @p text, which follows the digits, is empty or an exponent. */
static bool parse_exponent(const char *text, ptrdiff_t *exponent)
{
    *exponent = 0;
    if (*text != 'e' && *text != 'E')
        return !*text;
    text++;
    const bool negative = take_sign(&text);
    const size_t digits = digits_at(text);
    if (!digits || digits > MOST_EXPONENT_DIGITS || text[digits])
        return false;
    for (; *text; text++)
        *exponent = *exponent * 10 + (negative ? '0' - *text : *text - '0');
    return true;
}

const char *decimal_parse(const char *text, unsigned places, int64_t *value)
{
    const bool negative = take_sign(&text);
    const size_t whole = digits_at(text);
    const char *fraction = text + whole + (text[whole] == '.' || text[whole] == ',');
    const size_t given = digits_at(fraction);
    ptrdiff_t exponent;
    if (!(whole + given) || !parse_exponent(fraction + given, &exponent))
        return "is not a plain number; write digits with no grouping or unit";
    if (given == 3 && !fraction[given] && whole >= 1 && whole <= 3 && *text != '0')
        return "may have three decimals or group thousands; write at most two, and no grouping";

    /* The digits down to the last place, which zeros pad. Any after them must be zeros. */
    ptrdiff_t wanted = (ptrdiff_t)(whole + places) + exponent;
    int64_t number = 0;
    for (size_t i = 0; i < whole + given; i++, wanted--) {
        const char *digit = i < whole ? &text[i] : &fraction[i - whole];
        if (wanted > 0)
            number = append_digit(number, *digit);
        else if (*digit != '0')
            return places ? "has more decimals than its column holds" : "is not a whole number";
    }
    for (; wanted > 0; wanted--)
        number = append_digit(number, '0');
    *value = negative ? -number : number;
    return NULL;
}

const char *decimal_format(decimal value, unsigned places, char text[DECIMAL_TEXT_BYTES])
{
    char *at = text + DECIMAL_TEXT_BYTES;
    *--at = '\0';
    decimal rest = value < 0 ? -value : value;
    for (unsigned place = 0; rest || place <= places; place++, rest /= 10) {
        if (place && place == places)
            *--at = '.';
        *--at = (char)('0' + rest % 10);
    }
    if (value < 0)
        *--at = '-';
    return at;
}

int64_t decimal_one(unsigned places)
{
    int64_t one = 1;
    while (places--)
        one *= 10;
    return one;
}

decimal decimal_divide(decimal dividend, uint64_t divisor, unsigned more_places)
{
    const decimal size = (dividend < 0 ? -dividend : dividend) * decimal_one(more_places);
    const decimal rounded = (size + divisor / 2) / divisor;
    return dividend < 0 ? -rounded : rounded;
}
