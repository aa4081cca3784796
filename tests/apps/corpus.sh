#!/bin/sh
# Public graphs against answers that networkx computed, under both clocks.
. "$srcdir/tests/support/shell.sh"
[ -n "${PIMRT_CORPUS:-}" ] || skip "PIMRT_CORPUS is not set"

grep '^[^	]*\.txt' "$PIMRT_CORPUS/graphs/expected.tsv" >"$scratch/rows"
while read -r file vertices edges _ _ source reached depth _ sum _ _ hub hub_reached hub_depth _ hub_sum _; do
    for clock in virtual native; do
        holds ".[0].result | [.vertices, .edges, .source, .reached, .max, .sum] ==
            [$vertices, $edges, $source, $reached, $depth, $sum]" \
            "$pimrt" run bfs "$PIMRT_CORPUS/graphs/$file" --clock $clock
        holds ".[0].result | [.reached, .max, .sum] == [$hub_reached, $hub_depth, $hub_sum]" \
            "$pimrt" run bfs "$PIMRT_CORPUS/graphs/$file" --clock $clock --source "$hub"
    done
done <"$scratch/rows"
