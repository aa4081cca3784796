/* Reading a litmus file a token at a time, with its comments blanked out. */
#ifndef PIMRT_RUNTIME_LITMUS_SCANNER_H
#define PIMRT_RUNTIME_LITMUS_SCANNER_H

#include "runtime/litmus/test.h"

struct scanner {
    pim_litmus *test;
    const char *text, *at;
    const char *counted; /* Lines are counted up to here. */
    uint32_t line;
    bool failed;
};

/* The line of the next token. */
uint32_t scan_line(struct scanner *scanner);

/* Sets the last error, unless there is one already. @return false */
__attribute__((format(printf, 2, 3))) bool scan_fail(struct scanner *scanner, const char *format,
                                                     ...);

/* As scan_fail(), saying what was expected and what is there. */
bool scan_expected(struct scanner *scanner, const char *what);

/* The next character that is not white space, without taking it. */
char scan_peek(struct scanner *scanner);

/* Takes @p token if it is next, in any letter case. A word must not run on. */
bool scan_take(struct scanner *scanner, const char *token);

/* These take what they name if it is next. @return false, having taken nothing, if it is not. */
bool scan_word(struct scanner *scanner, char word[NAME_BYTES]);
bool scan_number(struct scanner *scanner, uint64_t *value);

/* The register called @p word, and how many bytes of it that name means; or NO_REGISTER. */
uint8_t scan_register_named(const pim_litmus *test, const char *word, uint8_t *bytes);

/* The location called @p name, which is added if it is new. */
bool scan_location_named(struct scanner *scanner, const char *name, uint8_t *index);

/*
 * These fail if something else is next: "x", "[x]" or "0:rax"; and a number or a location's
 * address.
 */
bool scan_place(struct scanner *scanner, struct place *place);
bool scan_value(struct scanner *scanner, uint64_t *value);

/* The parts of a file after its initial state. */
bool parse_programs(struct scanner *scanner);
bool parse_conditions(struct scanner *scanner);

#endif
