#include "apps/input/properties.h"

#include <stdlib.h>
#include <string.h>

/* The length of the blank at @p text. Text pasted from a web page brings no-break spaces. */
static size_t blank(const char *text)
{
    if (*text == ' ' || *text == '\t' || *text == '\f')
        return 1;
    return text[0] == '\xc2' && text[1] == '\xa0' ? 2 : 0;
}

static char *skip_blanks(char *text)
{
    while (blank(text))
        text += blank(text);
    return text;
}

/* Backslashes escape each other, so only an odd one at the end continues the line. */
static bool is_continued(const char *line, size_t length)
{
    size_t backslashes = 0;
    while (backslashes < length && line[length - 1 - backslashes] == '\\')
        backslashes++;
    return backslashes % 2;
}

static bool join_lines(struct input *input, struct property *property)
{
    size_t used = 0;
    for (char *line; (line = input_line(input));) {
        if (input_line_number(input) > MOST_PROPERTY_LINES)
            return input_fail(input, "the file has more than the limit of %d lines",
                              MOST_PROPERTY_LINES);
        line = skip_blanks(line);
        if (!used && (!*line || *line == '#' || *line == '!'))
            continue;
        if (!used)
            property->line = input_line_number(input);
        const bool continued = is_continued(line, strlen(line));
        const size_t length = strlen(line) - continued;
        if (length > LONGEST_PROPERTY - used)
            return input_fail_at(input, property->line,
                                 "the property is longer than the limit of %d bytes",
                                 LONGEST_PROPERTY);
        memcpy(property->text + used, line, length);
        used += length;
        if (!continued)
            break;
    }
    property->text[used] = '\0';
    return used && !input_failed(input);
}

/* Writes the UTF-16 unit in four hexadecimal @p digits as UTF-8. @return Its end, or NULL. */
static char *put_unit(char *to, const char *digits)
{
    char four[5] = "";
    if (strspn(digits, "0123456789abcdefABCDEF") < 4)
        return NULL;
    const unsigned long unit = strtoul(memcpy(four, digits, 4), NULL, 16);
    if (!unit)
        return NULL;
    if (unit >= 0x800) {
        *to++ = (char)(0xe0 | unit >> 12);
        *to++ = (char)(0x80 | (unit >> 6 & 0x3f));
    } else if (unit >= 0x80) {
        *to++ = (char)(0xc0 | unit >> 6);
    }
    *to++ = (char)(unit >= 0x80 ? 0x80 | (unit & 0x3f) : unit);
    return to;
}

/* Resolves escapes in place, and cuts the trailing blanks that are not escaped. */
static bool unescape(char *text)
{
    static const char letters[] = "tnrf", controls[] = "\t\n\r\f";
    char *to = text, *end = text;
    while (*text) {
        if (blank(text)) {
            for (size_t left = blank(text); left; left--)
                *to++ = *text++;
            continue;
        }
        if (text[0] != '\\' || !text[1]) {
            *to++ = *text++;
        } else if (text[1] == 'u') {
            if (!(to = put_unit(to, text + 2)))
                return false;
            text += strlen("\\u0000");
        } else {
            const char *letter = strchr(letters, text[1]);
            *to++ = *(letter ? &controls[letter - letters] : &text[1]);
            text += 2;
        }
        end = to;
    }
    *end = '\0';
    return true;
}

bool property_next(struct input *input, struct property *property)
{
    if (!join_lines(input, property))
        return false;
    char *key_end = property->text;
    while (*key_end && *key_end != '=' && *key_end != ':' && !blank(key_end))
        key_end += key_end[0] == '\\' && key_end[1] ? 2 : 1;
    char *value = skip_blanks(key_end);
    if (*value == '=' || *value == ':')
        value = skip_blanks(value + 1);
    *key_end = '\0';
    property->key = property->text;
    property->value = value;
    return (unescape(property->text) && unescape(value)) ||
           input_fail_at(
               input, property->line,
               "\\u needs four hexadecimal digits, not all zero; write a backslash as \\\\");
}
