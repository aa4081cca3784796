#include "runtime/settings/ini_file.h"

#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "runtime/error.h"
#include "runtime/settings/config.h"
#include "runtime/text_file.h"

enum { MOST_BYTES = 1 << 20, NAME_BYTES = 256, VALUE_BYTES = 256 };

struct reader {
    const char *rest;
    unsigned line;
    int result; /* Once set, reading stops at this line. */
    setting_sink *sink;
    void *arg;
    /* The first mention of each setting, by its offset in struct config. */
    struct mention {
        unsigned line;
        char *value;
    } mentions[sizeof(struct config)];
};

static size_t without_comment(const char *line, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if ((line[i] == '#' || line[i] == ';') && (i == 0 || strchr(" \t", line[i - 1])))
            length = i;
    while (length && strchr(" \t", line[length - 1]))
        length--;
    return length;
}

/*
 * Feeds inih one line. Indentation goes, which inih would take for a continued value, and comments
 * go, so that its limit on a line's length applies only to what matters.
 */
static char *next_line(char *buffer, int size, void *arg)
{
    struct reader *reader = arg;
    if (!*reader->rest || reader->result)
        return NULL;
    const char *line = reader->rest + strspn(reader->rest, " \t");
    const char *end = line + strcspn(line, "\r\n");
    reader->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');
    reader->line++;

    const size_t length = without_comment(line, (size_t)(end - line));
    if (length + 2 > (size_t)size) {
        reader->result = FAIL(PIM_EINVAL, "the line is longer than %d characters", size - 2);
        return NULL;
    }
    memcpy(buffer, line, length);
    buffer[length] = '\0';
    return buffer;
}

/* Whether a section only groups full names, as against giving the first part of each. */
static bool is_plain_section(const char *section)
{
    static const char *const plain[] = {"", "pimrt", "machine", "settings", "general", "default"};
    for (size_t i = 0; i < COUNT_OF(plain); i++)
        if (!strcasecmp(section, plain[i]))
            return true;
    return false;
}

static void copy_trimmed(char *to, size_t size, const char *from, const char *wrappers)
{
    size_t length = strlen(from);
    while (length && strchr(" \t", from[length - 1]))
        length--;
    for (; length && strchr(" \t", *from); length--)
        from++;
    if (length >= 2 && strchr(wrappers, *from) && from[length - 1] == *from) {
        from++;
        length -= 2;
    }
    (void)snprintf(to, size, "%.*s", (int)length, from);
}

static int take(struct reader *reader, const char *name, const char *value)
{
    if (!strcasecmp(name, "config"))
        return FAIL(PIM_EINVAL, "a settings file cannot name another");
    const int result = reader->sink(reader->arg, name, value);
    if (result)
        return result;
    struct mention *first = &reader->mentions[config_find_setting(name).offset];
    if (!first->value)
        *first = (struct mention){reader->line, strdup(value)};
    else if (strcasecmp(first->value, value) != 0)
        return FAIL(PIM_EINVAL, "%s is \"%s\" here but \"%s\" on line %u; keep one of them", name,
                    value, first->value, first->line);
    return 0;
}

static int on_pair(void *arg, const char *raw_section, const char *key, const char *raw_value)
{
    struct reader *reader = arg;
    char section[NAME_BYTES], name[2 * NAME_BYTES], value[VALUE_BYTES];
    copy_trimmed(section, sizeof section, raw_section, "");
    copy_trimmed(value, sizeof value, raw_value ? raw_value : "", "\"'");
    if (is_plain_section(section) || strchr(key, '.'))
        (void)snprintf(name, sizeof name, "%s", key);
    else
        (void)snprintf(name, sizeof name, "%s.%s", section, key);
    reader->result = take(reader, name, value);
    return 1;
}

int ini_file_read(const char *path, setting_sink *sink, void *arg)
{
    char *text = text_file_read(path, MOST_BYTES);
    if (!text)
        return PIM_EINVAL;
    struct reader reader = {.rest = text, .sink = sink, .arg = arg};
    const int bad_line = ini_parse_stream(next_line, &reader, on_pair, &reader);
    for (size_t i = 0; i < COUNT_OF(reader.mentions); i++)
        free(reader.mentions[i].value);
    free(text);

    if (bad_line < 0)
        return FAIL(PIM_ENOMEM, "%s: the host has no memory to read it", path);
    if (bad_line)
        return FAIL(PIM_EINVAL,
                    "%s:%d: expected KEY = VALUE or [SECTION]; start a title or comment with #",
                    path, bad_line);
    if (reader.result)
        return FAIL(reader.result, "%s:%u: %s", path, reader.line, pim_last_error());
    return 0;
}
