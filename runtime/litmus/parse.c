/* A litmus file up to its programs: comments, the title, and the initial state. */
#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "emu/engine/host/pages.h"
#include "runtime/litmus/scanner.h"
#include "runtime/machine.h"
#include "runtime/text_file.h"

enum { MOST_BYTES = 1 << 20 };

static void blank(char *from, const char *to)
{
    for (; from < to; from++)
        *from = *from == '\n' ? '\n' : ' ';
}

/* @return Just past the comment that opens at @p at, or NULL if it never ends. Comments nest. */
static char *comment_end(char *at)
{
    if (*at == '<')
        return (at = strstr(at, ">>")) ? at + 2 : NULL;
    for (unsigned depth = 0; *at; at++) {
        const bool opens = at[0] == '(' && at[1] == '*', closes = at[0] == '*' && at[1] == ')';
        depth = depth + opens - closes;
        at += opens || closes;
        if (!depth)
            return at + 1;
    }
    return NULL;
}

/* Blanks out (* comments *), << directives >> and "titles", and makes every line end in LF. */
static bool blank_comments(struct scanner *scanner, char *text)
{
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ' && *at != '\n')
            *at = *at == '\r' && at[1] != '\n' ? '\n' : ' ';
    for (char *at = text; *at;) {
        char *end = at + 1;
        if (*at == '"')
            end += strcspn(end, "\"\n") + (end[strcspn(end, "\"\n")] == '"');
        else if (!strncmp(at, "(*", 2) || !strncmp(at, "<<", 2))
            end = comment_end(at);
        if (!end) {
            scanner->at = at;
            return scan_fail(scanner, "this comment never ends");
        }
        if (end > at + 1 || *at == '"')
            blank(at, end);
        at = end;
    }
    return true;
}

/* The locations of "Sync=x,y", or with @p scope, of "Scope=x,y". */
static bool parse_group(struct scanner *scanner, uint32_t scope)
{
    char word[NAME_BYTES];
    uint8_t index;
    const char *end;
    if (scope > MOST_SCOPES)
        return scan_fail(scanner, "more than the limit of %d scopes", MOST_SCOPES);
    do {
        if (!scan_word(scanner, word) || !scan_location_named(scanner, word, &index))
            return scan_expected(scanner, "a location");
        if (scope && scanner->test->scope_of[index]) {
            scanner->at--; /* So that the error names this line. */
            return scan_fail(scanner, "%s is in a scope already", word);
        }
        scanner->test->scope_of[index] |= (uint8_t)scope;
        scanner->test->sync_locations |= (uint32_t)!scope << index;
        end = scanner->at + strspn(scanner->at, " ");
    } while (scan_take(scanner, ","));
    return strchr("\n{", *end) || scan_expected(scanner, "a comma between the locations");
}

static bool parse_metadata(struct scanner *scanner)
{
    bool parsed = true;
    while (parsed && scan_peek(scanner) && *scanner->at != '{') {
        const bool is_scope = scan_take(scanner, "Scope");
        if ((is_scope || scan_take(scanner, "Sync")) && scan_take(scanner, "="))
            parsed = parse_group(scanner, is_scope ? ++scanner->test->scope_count : 0);
        else
            scanner->at += strcspn(scanner->at, "\n{");
    }
    return parsed;
}

static bool parse_title(struct scanner *scanner)
{
    pim_litmus *test = scanner->test;
    test->wide = scan_take(scanner, "X86_64");
    if (!test->wide && !scan_take(scanner, "X86"))
        return scan_expected(scanner, "the architecture X86 or X86_64, as no other is supported");
    scanner->at += strspn(scanner->at, " ");
    const size_t length = strcspn(scanner->at, " \n{");
    if (!length)
        return scan_expected(scanner, "the test's name after the architecture");
    if (!(test->name = strndup(scanner->at, length)))
        return scan_fail(scanner, "out of memory");
    scanner->at += strcspn(scanner->at, "\n{");
    return parse_metadata(scanner);
}

static bool take_type(struct scanner *scanner, enum value_type *type)
{
    static const struct {
        const char *name;
        enum value_type type;
    } types[] = {{"int", TYPE_INT},
                 {"int32_t", TYPE_INT},
                 {"uint32_t", TYPE_UNSIGNED},
                 {"unsigned", TYPE_UNSIGNED},
                 {"long", TYPE_LONG},
                 {"int64_t", TYPE_LONG},
                 {"uint64_t", TYPE_UNSIGNED_LONG}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (scan_take(scanner, types[i].name)) {
            *type = scan_take(scanner, "*") ? TYPE_LONG : types[i].type;
            return true;
        }
    }
    return false;
}

static bool parse_initial_state(struct scanner *scanner)
{
    pim_litmus *test = scanner->test;
    if (!scan_take(scanner, "{"))
        return scan_expected(scanner, "the initial state, in { }");
    while (!scan_take(scanner, "}")) {
        enum value_type type = TYPE_INT;
        struct place place;
        if (scan_take(scanner, ";"))
            continue;
        const bool typed = take_type(scanner, &type);
        if (!scan_place(scanner, &place))
            return false;
        uint64_t *value = place.thread < 0 ? &test->memory[place.index]
                                           : &test->programs[place.thread].registers[place.index];
        if (typed)
            *(place.thread < 0 ? &test->location_types[place.index]
                               : &test->register_types[place.thread][place.index]) = type;
        if (scan_take(scanner, "=") && !scan_value(scanner, value))
            return false;
        if (!test->wide)
            *value = (uint32_t)*value;
        if (scan_peek(scanner) != ';' && *scanner->at != '}')
            return scan_expected(
                scanner,
                "; or } (arrays, and types other than 32- and 64-bit integers, are not supported)");
    }
    scan_take(scanner, ";");
    return true;
}

static bool may_access_whole(const struct program *program, uint32_t location)
{
    for (const struct step *step = program->steps; step < program->steps + program->count; step++)
        if (step->kind == STEP_ACCESS && step->bytes == sizeof(uint64_t) &&
            (step->address.reg != NO_REGISTER ||
             step->address.constant == FIRST_ADDRESS + location * sizeof(uint64_t)))
            return true;
    return false;
}

/* The sign of a negative int must not linger above the 32 bits that its accesses change. */
static void narrow_locations(pim_litmus *test)
{
    for (uint32_t location = 0; location < test->location_count; location++) {
        bool wide = test->location_types[location] >= TYPE_LONG ||
                    (int64_t)test->memory[location] != (int32_t)test->memory[location];
        for (uint32_t thread = 0; thread < test->threads; thread++)
            wide |= may_access_whole(&test->programs[thread], location);
        if (test->scope_of[location])
            test->memory[location] = (uint16_t)test->memory[location];
        else if (!wide)
            test->memory[location] = (uint32_t)test->memory[location];
    }
}

/* It takes over @p text, which may be NULL for want of memory. */
static pim_litmus *parse(const char *path, char *text)
{
    pim_litmus *test = text ? pages_map(sizeof *test) : NULL;
    struct scanner scanner = {test, text, text, text};
    if (!test || !(test->path = strdup(path)))
        scanner.failed = FAIL(true, "%s: the host has no memory to read it", path);
    const bool read = !scanner.failed && blank_comments(&scanner, text) && parse_title(&scanner) &&
                      parse_initial_state(&scanner) && parse_programs(&scanner) &&
                      parse_conditions(&scanner) && !scanner.failed;
    free(text);
    if (!read) {
        pim_litmus_free(test);
        return NULL;
    }
    narrow_locations(test);
    return test;
}

pim_litmus *pim_litmus_read(const char *path)
{
    char *text = MISSING(path) ? NULL : text_file_read(path, MOST_BYTES);
    return text ? parse(path, text) : NULL;
}

pim_litmus *pim_litmus_parse(const char *name, const char *text)
{
    return MISSING(name) || MISSING(text) ? NULL : parse(name, strdup(text));
}

void pim_litmus_free(pim_litmus *test)
{
    if (!test)
        return;
    free(test->path);
    free(test->name);
    free(test->condition_text);
    pages_unmap(test, sizeof *test);
}

pim_litmus_info pim_litmus_describe(const pim_litmus *test)
{
    static const char *const quantifiers[] = {"exists", "~exists", "forall"};
    if (MISSING(test))
        return (pim_litmus_info){"", "", "", 0};
    return (pim_litmus_info){test->name, quantifiers[test->quantifier], test->condition_text,
                             test->threads, test->scope_count};
}
