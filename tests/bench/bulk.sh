#!/bin/sh
# pimrt bench bulk checks its own results, and reports every case. No speed is asserted.
. "$srcdir/tests/support/shell.sh"

all='map(.result.case) == ["add", "compare", "compare-fields", "compare-tied", "sum", "multiply"]
    and map(.result.target) == [0.6, 1.2, 1.2, null, 1.2, 0.2]
    and all(.result | .ratio > 0 and .memory_mb > 0)'
holds "$all and all(.settings.clock == \"virtual\")" "$pimrt" bench bulk --rows 70001
holds "$all and all(.settings.inject == \"off\")" "$pimrt" bench bulk --rows 70001 --clock native
for model in store scope scope-relaxed; do
    holds "$all" "$pimrt" bench bulk --rows 1 --set bulk.model=$model
done
"$pimrt" bench bulk --rows 100 --case sum | grep -q '^resident memory' || fail "no memory line"
refuses 2 '--rows must be' "$pimrt" bench bulk --rows 0
