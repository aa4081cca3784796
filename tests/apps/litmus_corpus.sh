#!/bin/sh
# Public litmus tests against the states and verdicts that herd7 gave.
. "$srcdir/tests/support/shell.sh"
[ -n "${PIMRT_CORPUS:-}" ] || skip "PIMRT_CORPUS is not set"
export LC_ALL=C

# herd7 counts candidate executions, so its counts differ.
comparable() {
    awk '/^Test / { test++ } /^Observation / { print test, $1, $2, $3; next }
        /^(Test|States|Condition|Ok|No)|;$/ { print test, $0 }' | sort
}

for model in sc tso pso; do
    for file in "$PIMRT_CORPUS"/litmus/*.litmus; do
        cat "${file%.litmus}.$model.expected"
    done | comparable >"$scratch/$model"
    "$pimrt" litmus "$PIMRT_CORPUS/litmus" --model $model --explore >"$scratch/out"
    comparable <"$scratch/out" | diff "$scratch/$model" - || fail "$model"
done
[ "$(grep -c Observation "$scratch/pso")" -ge 150 ] || fail "tests are missing"
! cmp -s "$scratch/tso" "$scratch/pso" || fail "the comparison cannot tell models apart"
