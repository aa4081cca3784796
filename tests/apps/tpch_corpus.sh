#!/bin/sh
# dbgen's tables: Q1 and Q6 against recorded answers, and the other queries against SQLite.
. "$srcdir/tests/support/shell.sh"
[ -n "${PIMRT_CORPUS:-}" ] || skip "PIMRT_CORPUS is not set"
command -v sqlite3 >/dev/null || skip "there is no sqlite3"
tables=$PIMRT_CORPUS/tpch

for table in lineitem orders part customer supplier nation region; do
    gzip -dc "$tables/$table.tbl.gz" | sed 's/|$//' >"$scratch/$table"
done
(cd "$scratch" && sqlite3 -bail :memory:) <"$srcdir/tests/apps/tpch.sql" >"$scratch/expected"

# The recorded answers have no decimal points, and one column that Q1 does not give.
awk -F '|' -v OFS='|' '
    function point(digits, places) {
        while (length(digits) <= places)
            digits = "0" digits
        return substr(digits, 1, length(digits) - places) "." substr(digits, length(digits) - places + 1)
    }
    /^[A-Z]\|/ { print 1, $1, $2, $3, point($4, 2), point($5, 4), point($6, 6), point($8, 6), point($9, 6), point($10, 6), $11 }
    /^[0-9]/ { print 6, $2 }' "$tables/expected.txt" >>"$scratch/expected"
sort -s -n -t '|' -k 1,1 -o "$scratch/expected" "$scratch/expected"

for model in atomic store scope scope-relaxed; do
    for clock in virtual native; do
        holds 'length == 19 and all(.result.wrong_results == 0)' \
            "$pimrt" run tpch "$tables" --set bulk.model=$model --clock $clock
        jq -r '.result | "\(.query)|\(.rows[] | join("|"))"' "$scratch/out" |
            diff "$scratch/expected" - || fail "$model under the $clock clock"
    done
done
