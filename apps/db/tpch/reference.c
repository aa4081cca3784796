#include "apps/db/tpch/reference.h"

#include <stdlib.h>

#include "apps/db/tpch/operands.h"

struct checker {
    const struct tpch_database *database;
    const struct tpch_scan *scan;
    struct tpch_operands operands[TPCH_MOST_CLAUSES][TPCH_MOST_CONDITIONS];
};

static bool meets(const struct checker *checker, unsigned clause, unsigned index, size_t row)
{
    const struct tpch_condition *condition = &checker->scan->clauses[clause][index];
    const struct tpch_operands *operands = &checker->operands[clause][index];
    const int64_t value = tpch_value(checker->database, condition->column, row);
    switch (condition->test) {
    case TPCH_LESS:
        return value < operands->values[0];
    case TPCH_AT_MOST:
        return value <= operands->values[0];
    case TPCH_GREATER:
        return value > operands->values[0];
    case TPCH_BETWEEN:
        return value >= operands->values[0] && value <= operands->values[1];
    case TPCH_PRECEDES:
        return value < tpch_value(checker->database, condition->other, row);
    case TPCH_IN:
        return operands->listed[value];
    case TPCH_NOT_IN:
        return !operands->listed[value];
    }
    return false;
}

static bool passes(const struct checker *checker, size_t row)
{
    const struct tpch_scan *scan = checker->scan;
    for (unsigned clause = 0; clause < TPCH_MOST_CLAUSES && scan->clauses[clause]->column;
         clause++) {
        bool all = true;
        for (unsigned i = 0; all && i < TPCH_MOST_CONDITIONS && scan->clauses[clause][i].column;
             i++)
            all = meets(checker, clause, i, row);
        if (all)
            return true;
    }
    return false;
}

static void add_row(const struct tpch_database *database, const struct tpch_aggregate *aggregate,
                    size_t row, struct tpch_totals *groups)
{
    int64_t group = 0, product = 0;
    for (unsigned key = 0; key < TPCH_MOST_KEYS && aggregate->keys[key]; key++)
        group = group * tpch_codes(aggregate->keys[key]) +
                tpch_value(database, aggregate->keys[key], row);
    groups[group].count++;
    for (unsigned i = 0; i < TPCH_MOST_TERMS && aggregate->terms[i].column; i++) {
        const struct tpch_term *term = &aggregate->terms[i];
        const int64_t value = tpch_value(database, term->column, row);
        const int64_t one = decimal_one(tpch_columns[term->column].places);
        product = term->form == TPCH_JUST              ? value
                  : term->form == TPCH_TIMES           ? product * value
                  : term->form == TPCH_TIMES_ONE_MINUS ? product * (one - value)
                                                       : product * (one + value);
        if (tpch_is_summed(aggregate, i))
            groups[group].sums[i] += product;
    }
}

struct tpch_expected *tpch_reference(const struct tpch_database *database,
                                     const struct tpch_scan *scan,
                                     const struct tpch_aggregate *aggregate)
{
    struct checker checker = {database, scan};
    for (unsigned clause = 0; clause < TPCH_MOST_CLAUSES; clause++)
        for (unsigned i = 0; i < TPCH_MOST_CONDITIONS; i++)
            checker.operands[clause][i] = tpch_operands(&scan->clauses[clause][i]);

    const size_t rows = database->rows[scan->relation];
    struct tpch_expected *scopes = calloc(rows / PIM_SCOPE_ROWS + 1, sizeof *scopes);
    for (size_t row = 0; scopes && row < rows; row++) {
        struct tpch_expected *scope = &scopes[row / PIM_SCOPE_ROWS];
        if (!passes(&checker, row))
            continue;
        scope->passes[row % PIM_SCOPE_ROWS / 64] |= UINT64_C(1) << row % 64;
        if (aggregate)
            add_row(database, aggregate, row, scope->groups);
    }
    return scopes;
}
