#include "runtime/litmus/scanner.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "runtime/error.h"

static const char *const register_names[][NAMED_REGISTERS] = {
    {"EAX", "EBX", "ECX", "EDX", "ESI", "EDI", "EBP", "ESP", "R8D", "R9D", "R10D", "R11D", "R12D",
     "R13D", "R14D", "R15D"},
    {"rax", "rbx", "rcx", "rdx", "rsi", "rdi", "rbp", "rsp", "r8", "r9", "r10", "r11", "r12", "r13",
     "r14", "r15"},
};

const char *register_name(const pim_litmus *test, uint8_t index)
{
    return register_names[test->wide][index];
}

uint8_t scan_register_named(const pim_litmus *test, const char *word, uint8_t *bytes)
{
    for (unsigned wide = 0; wide <= test->wide; wide++) {
        for (int index = 0; index < NAMED_REGISTERS / (test->wide ? 1 : 2); index++) {
            if (!strcasecmp(word, register_names[wide][index])) {
                *bytes = wide ? sizeof(uint64_t) : sizeof(uint32_t);
                return (uint8_t)index;
            }
        }
    }
    return NO_REGISTER;
}

char scan_peek(struct scanner *scanner)
{
    while (isspace((unsigned char)*scanner->at))
        scanner->at++;
    return *scanner->at;
}

uint32_t scan_line(struct scanner *scanner)
{
    const char *here = scanner->at;
    if (!scan_peek(scanner))
        scanner->at = here;
    for (; scanner->counted < scanner->at; scanner->counted++)
        scanner->line += *scanner->counted == '\n';
    for (; scanner->counted > scanner->at; scanner->line -= *scanner->counted == '\n')
        scanner->counted--;
    return scanner->line + 1;
}

bool scan_fail(struct scanner *scanner, const char *format, ...)
{
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!scanner->failed)
        error_set("%s:%" PRIu32 ": %s", scanner->test->path, scan_line(scanner), cause);
    scanner->failed = true;
    return false;
}

bool scan_expected(struct scanner *scanner, const char *what)
{
    if (!scan_peek(scanner))
        return scan_fail(scanner, "expected %s, but the file ends", what);
    const int length = (int)strcspn(scanner->at + 1, "\n|;") + 1;
    return scan_fail(scanner, "expected %s, not \"%.*s\"", what, length < 30 ? length : 30,
                     scanner->at);
}

static bool is_word_character(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

bool scan_take(struct scanner *scanner, const char *token)
{
    const size_t length = strlen(token);
    scan_peek(scanner);
    if (strncasecmp(scanner->at, token, length) != 0 ||
        (is_word_character(token[length - 1]) && is_word_character(scanner->at[length])))
        return false;
    scanner->at += length;
    return true;
}

bool scan_word(struct scanner *scanner, char word[NAME_BYTES])
{
    size_t length = 0;
    if (isdigit((unsigned char)scan_peek(scanner)))
        return false;
    while (is_word_character(scanner->at[length]))
        length++;
    if (length >= NAME_BYTES)
        return scan_fail(scanner, "a name is longer than the limit of %d characters",
                         NAME_BYTES - 1);
    memcpy(word, scanner->at, length);
    word[length] = '\0';
    scanner->at += length;
    return length > 0;
}

bool scan_number(struct scanner *scanner, uint64_t *value)
{
    const bool negative = scan_peek(scanner) == '-';
    const char *digits = scanner->at + negative;
    if (!isdigit((unsigned char)*digits))
        return false;
    char *end;
    errno = 0;
    const uint64_t magnitude =
        strtoull(digits, &end, tolower((unsigned char)digits[1]) == 'x' ? 16 : 10);
    if (errno || is_word_character(*end) || *end == '.')
        return scan_expected(scanner, "an integer of at most 64 bits");
    *value = negative ? 0 - magnitude : magnitude;
    scanner->at = end;
    return true;
}

bool scan_location_named(struct scanner *scanner, const char *name, uint8_t *index)
{
    pim_litmus *test = scanner->test;
    for (*index = 0; *index < test->location_count; ++*index)
        if (!strcmp(name, test->locations[*index]))
            return true;
    if (test->location_count == MOST_LOCATIONS)
        return scan_fail(scanner, "more than the limit of %d locations", MOST_LOCATIONS);
    (void)snprintf(test->locations[test->location_count++], NAME_BYTES, "%s", name);
    return true;
}

bool scan_place(struct scanner *scanner, struct place *place)
{
    char word[NAME_BYTES];
    uint64_t thread = 0;
    uint8_t bytes;
    const bool bracketed = scan_take(scanner, "[");
    const size_t digits = strspn(scanner->at + (*scanner->at != '\0'), "0123456789");
    if (toupper((unsigned char)*scanner->at) == 'P' && digits && scanner->at[1 + digits] == ':')
        scanner->at++;
    if (bracketed || !scan_number(scanner, &thread)) {
        place->thread = -1;
        return (scan_word(scanner, word) ||
                scan_expected(scanner, "a location, or a register such as 0:rax")) &&
               scan_location_named(scanner, word, &place->index) &&
               (!bracketed || scan_take(scanner, "]") || scan_expected(scanner, "]"));
    }
    if (thread >= (scanner->test->threads ? scanner->test->threads : MOST_THREADS))
        return scan_fail(scanner, "there is no thread %" PRIu64, thread);
    if (!scan_take(scanner, ":") || (scan_take(scanner, "%"), !scan_word(scanner, word)))
        return scan_expected(scanner, "a register, as in 0:rax");
    *place = (struct place){(int16_t)thread, scan_register_named(scanner->test, word, &bytes)};
    return place->index != NO_REGISTER ||
           scan_fail(scanner, "the register \"%s\" is not supported", word);
}

bool scan_value(struct scanner *scanner, uint64_t *value)
{
    char word[NAME_BYTES];
    uint8_t index;
    if (scan_number(scanner, value))
        return true;
    scan_take(scanner, "&");
    if (!scan_word(scanner, word))
        return scan_expected(scanner, "a number or a location");
    if (!scan_location_named(scanner, word, &index))
        return false;
    *value = FIRST_ADDRESS + (uint64_t)index * sizeof(uint64_t);
    return true;
}
