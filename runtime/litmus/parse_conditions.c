/* The end of a litmus test: what is observed, the filter, and the condition. */
#include <stdlib.h>

#include "runtime/litmus/final_state.h"
#include "runtime/litmus/scanner.h"

enum { DEEPEST_NESTING = 100 };

struct builder {
    struct scanner *scanner;
    struct formula *formula;
    bool observes;
    unsigned depth;
};

static bool comes_before(const pim_litmus *test, struct place a, struct place b)
{
    if (a.thread < 0 && b.thread < 0)
        return strcmp(test->locations[a.index], test->locations[b.index]) < 0;
    return a.thread == b.thread ? a.index < b.index : (uint16_t)a.thread < (uint16_t)b.thread;
}

static bool observe(struct scanner *scanner, struct place place)
{
    pim_litmus *test = scanner->test;
    uint32_t at = 0;
    while (at < test->observed_count && comes_before(test, test->observed[at], place))
        at++;
    if (at < test->observed_count && !comes_before(test, place, test->observed[at]))
        return true;
    if (test->observed_count == MOST_OBSERVED)
        return scan_fail(scanner, "more than the limit of %d observed registers and locations",
                         MOST_OBSERVED);
    memmove(&test->observed[at + 1], &test->observed[at],
            (test->observed_count++ - at) * sizeof place);
    test->observed[at] = place;
    return true;
}

static bool add(const struct builder *builder, struct term term)
{
    if (builder->formula->count == MOST_TERMS)
        return scan_fail(builder->scanner, "the condition has more than the limit of %d terms",
                         MOST_TERMS);
    builder->formula->terms[builder->formula->count++] = term;
    return true;
}

static bool parse_comparison(const struct builder *builder)
{
    struct scanner *scanner = builder->scanner;
    struct term term = {TERM_EQUALS};
    if (!scan_place(scanner, &term.place))
        return false;
    const bool differs = scan_take(scanner, "!=") || scan_take(scanner, "<>");
    if (!differs && !scan_take(scanner, "==") && !scan_take(scanner, "="))
        return scan_expected(scanner, "=");
    if (scan_peek(scanner) == '[' || scanner->at[strspn(scanner->at, "P0123456789")] == ':')
        term.kind = TERM_SAME;
    if (term.kind == TERM_SAME ? !scan_place(scanner, &term.other)
                               : !scan_value(scanner, &term.value))
        return false;
    if (builder->observes && (!observe(scanner, term.place) ||
                              (term.kind == TERM_SAME && !observe(scanner, term.other))))
        return false;
    return add(builder, term) && (!differs || add(builder, (struct term){TERM_NOT}));
}

/* NOLINTBEGIN(misc-no-recursion): the depth is bounded. */
static bool parse_formula(struct builder *builder);

static bool parse_factor(struct builder *builder)
{
    struct scanner *scanner = builder->scanner;
    bool parsed;
    if (++builder->depth > DEEPEST_NESTING)
        return scan_fail(scanner, "the condition nests deeper than the limit of %d",
                         DEEPEST_NESTING);
    if (scan_take(scanner, "not") || scan_take(scanner, "~"))
        parsed = parse_factor(builder) && add(builder, (struct term){TERM_NOT});
    else if (scan_take(scanner, "("))
        parsed = parse_formula(builder) &&
                 (scan_take(scanner, ")") || scan_expected(scanner, "/\\, \\/ or )"));
    else if (scan_take(scanner, "true"))
        parsed = add(builder, (struct term){TERM_TRUE});
    else if (scan_take(scanner, "false"))
        parsed = add(builder, (struct term){TERM_FALSE});
    else
        parsed = parse_comparison(builder);
    builder->depth--;
    return parsed;
}

static bool parse_conjunction(struct builder *builder)
{
    bool parsed = parse_factor(builder);
    while (parsed && scan_take(builder->scanner, "/\\"))
        parsed = parse_factor(builder) && add(builder, (struct term){TERM_AND});
    return parsed;
}

static bool parse_disjunction(struct builder *builder)
{
    bool parsed = parse_conjunction(builder);
    while (parsed && scan_take(builder->scanner, "\\/"))
        parsed = parse_conjunction(builder) && add(builder, (struct term){TERM_OR});
    return parsed;
}

static bool parse_formula(struct builder *builder)
{
    if (!parse_disjunction(builder))
        return false;
    return !scan_take(builder->scanner, "=>") ||
           (add(builder, (struct term){TERM_NOT}) && parse_disjunction(builder) &&
            add(builder, (struct term){TERM_OR}));
}
/* NOLINTEND(misc-no-recursion) */

static bool parse_locations(struct scanner *scanner)
{
    struct place place;
    if (!scan_take(scanner, "["))
        return scan_expected(scanner, "[");
    while (!scan_take(scanner, "]"))
        if (!scan_take(scanner, ";") && (!scan_place(scanner, &place) || !observe(scanner, place)))
            return false;
    return true;
}

static bool parse_condition(struct scanner *scanner)
{
    pim_litmus *test = scanner->test;
    const bool negated = scan_take(scanner, "~") || scan_take(scanner, "not");
    const bool is_final = !negated && scan_take(scanner, "final");
    if (is_final || scan_take(scanner, "exists"))
        test->quantifier = negated ? NOT_EXISTS : EXISTS;
    else if (negated || !scan_take(scanner, "forall"))
        return scan_expected(scanner, "exists, ~exists or forall");
    if (!parse_formula(&(struct builder){scanner, &test->condition, true}))
        return false;
    scan_take(scanner, ";");
    /* What follows "with" are the verdicts that other tools expect. */
    return (is_final && scan_take(scanner, "with")) || !scan_peek(scanner) ||
           scan_expected(scanner, "the end of the test");
}

bool parse_conditions(struct scanner *scanner)
{
    pim_litmus *test = scanner->test;
    test->quantifier = FOR_ALL;
    if (scan_take(scanner, "locations") && !parse_locations(scanner))
        return false;
    if (scan_take(scanner, "filter") &&
        !parse_formula(&(struct builder){scanner, &test->filter, false}))
        return false;
    /* With neither, the file has most likely been cut short. */
    if ((scan_peek(scanner) || !test->observed_count) && !parse_condition(scanner))
        return false;
    test->condition_text = formula_text(test, &test->condition);
    return test->condition_text || scan_fail(scanner, "out of memory");
}
