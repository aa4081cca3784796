#!/bin/sh
# The published results of "PIM-Managed Concurrent Data Structures", in virtual time.
. "$srcdir/tests/support/shell.sh"

run='map(.result) | INDEX("\(.impl) \(.threads)") as $run'
bench() {
    "$pimrt" bench "$@" --clock virtual --json
}
to_formula='map(.result | .ops_per_s / .predicted_ops_per_s)'

for impl in lazy-list fc-list-naive pim-list-naive fc-list pim-list; do
    bench set --impl $impl --threads 8,16,28 --size 1000 --update 0 --duration 50ms
done >"$scratch/lists"
claim list-formulas "$to_formula" '. > 0.85 and . < 1.15' "$scratch/lists"
claim list-wins "$run"' | [8, 16, 28 | $run["pim-list \(.)"].ops_per_s / $run["lazy-list \(.)"].ops_per_s]' \
    '. >= 1.4' "$scratch/lists"

# Enough threads that no partition idles.
{
    bench set --impl lockfree-skiplist --threads 28 --update 0 --duration 5ms
    for partitions in 1 8; do
        for impl in fc-skiplist pim-skiplist; do
            bench set --impl $impl --threads 64 --update 0 --duration 5ms --set skiplist.partitions=$partitions
        done
    done
} >"$scratch/skiplists"
claim skiplist-formulas "$to_formula" '. > 0.8 and . < 1.2' "$scratch/skiplists"
bench set --impl pim-skiplist --threads 28 --update 0 --duration 5ms --set skiplist.partitions=16 >>"$scratch/skiplists"
claim skiplist-wins "$run"' | [$run["pim-skiplist 28"].ops_per_s / $run["lockfree-skiplist 28"].ops_per_s]' \
    '. > 1' "$scratch/skiplists"

bench queue --threads 28 --duration 2ms >"$scratch/queues"
claim 'queue-wins, over flat combining' "$run"' | [$run["pim-queue 28"].ops_per_s / $run["fc-queue 28"].ops_per_s]' \
    '. >= 1.8' "$scratch/queues"
claim 'queue-wins, over fetch-and-add' "$run"' | [$run["pim-queue 28"].ops_per_s / $run["faa-queue 28"].ops_per_s]' \
    '. >= 2.7' "$scratch/queues"
