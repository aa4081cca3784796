#include "apps/input/numbers.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "apps/input/fields.h"

static bool may_group_thousands(const char *field, const char *comma)
{
    field += *field == '-' || *field == '+';
    return comma > field && comma - field <= 3 && *field != '0' &&
           strspn(comma + 1, "0123456789") == 3 && !comma[4];
}

bool number_read(struct input *input, struct number_style *style, char separator, const char *field,
                 const char *what, double *value)
{
    const char *comma = strchr(field, ',');
    if (!field_to_real(field, true, value))
        return input_fail(input, "the %s \"%.40s\" is not a finite number%s", what, field,
                          comma ? "; write numbers without grouping their digits" : "");
    uint64_t *first = comma ? &style->comma_line : &style->point_line;
    /* Semicolons are how spreadsheets save where the comma is the decimal mark. */
    if (comma && separator != ';' && may_group_thousands(field, comma)) {
        first = &style->doubtful_line;
        if (!*first)
            (void)snprintf(style->doubtful, sizeof style->doubtful, "%s", field);
    }
    if (!*first && (comma || strchr(field, '.')))
        *first = input_line_number(input);
    if (style->point_line && style->comma_line)
        return input_fail(input,
                          "line %" PRIu64 " has a decimal point and line %" PRIu64
                          " a decimal comma, so one of "
                          "them may group digits; use one mark throughout",
                          style->point_line, style->comma_line);
    return true;
}

bool number_style_settled(struct input *input, const struct number_style *style)
{
    return !style->doubtful_line || style->comma_line ||
           input_fail_at(input, style->doubtful_line,
                         "the comma in \"%s\" may be a decimal mark or group thousands; "
                         "save the file with decimal points and no grouping",
                         style->doubtful);
}
