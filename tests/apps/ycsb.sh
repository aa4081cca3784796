#!/bin/sh
# pimrt run ycsb under every model and both clocks.
. "$srcdir/tests/support/shell.sh"

ycsb() {
    "$pimrt" run ycsb "$@"
}
models='map(select(.settings["bulk.model"] | IN("atomic", "store", "scope", "scope-relaxed")).result)'
right="length == 7 and ($models | length == 4 and all(.wrong_results == 0) and
    (map(.records_found) | unique | length) == 1)"

for clock in virtual native; do
    holds "$right and (.[0] | .settings[\"bulk.model\"] == \"naive\" and .result.wrong_results > 0)" \
        ycsb --records 170000 --ops 20 --compare --clock $clock
    # In so small a table, most scans meet records that were just inserted.
    holds "$right" ycsb --records 20 --ops 60 -p scanproportion=0.5 -p insertproportion=0.5 \
        -p readallfields=true -p fieldcount=6 -p fieldlength=9 --compare --clock $clock
done
holds "$right" ycsb --records 100000 --ops 30 --threads 3 --compare --clock virtual --set jitter_ns=200
holds '.[0] | .command == "run ycsb" and .stats["bulk.operations"] == 2 * 4 * 19 and (.result |
    [.records, .scopes, .threads, .scans, .inserts, .wrong_results] == [100000, 4, 4, 19, 1, 0])' \
    ycsb --ops 20 --clock virtual
holds '.[0].result.records_found == 7 * 10' ycsb --ops 10 --threads 1 --clock virtual \
    -p scanproportion=1 -p minscanlength=7 -p maxscanlength=7

# Nothing prefetches here, so flushing by hand is enough.
holds '.[0].result.wrong_results == 0' ycsb --ops 40 --clock virtual --set bulk.model=sw-flush
ycsb --ops 5 --clock virtual --set bulk.model=naive 2>&1 >/dev/null | grep -q 'wrong results' ||
    fail "naive gave no warning"
ycsb --ops 5 --clock virtual --compare | grep -q '^  naive .* 1.000x' || fail "no table"

virtual() {
    ycsb --ops 10 --clock virtual --json "$@" | jq -c 'del(.host, .settings.seed)'
}
[ "$(virtual)" = "$(virtual)" ] || fail "the run does not repeat"
[ "$(virtual)" != "$(virtual --seed 2)" ] || fail "the seed is ignored"

printf 'recordcount=50\noperationcount=4\nthreadcount=2\n' >"$scratch/workload"
holds '.[0].result | [.records, .scans, .threads] == [60, 4, 2]' ycsb --records 60 - --clock virtual <"$scratch/workload"
echo 'readproportion=0.5' >>"$scratch/workload"
refuses 2 'workload:4: readproportion is "0.5", but must be 0' ycsb "$scratch/workload"
refuses 2 'No such file' ycsb "$scratch/none"
refuses 2 '--records: recordcount is "0"' ycsb --records 0
refuses 2 'takes KEY=VALUE' ycsb -p fieldcount
refuses 2 'host.cores=7' ycsb --threads 7
refuses 2 'need 4 scopes' ycsb --set bulk.scopes=3

if [ -n "${PIMRT_CORPUS:-}" ]; then
    holds '.[0].result | [.records, .scans, .inserts, .wrong_results] == [1000, 950, 50, 0]' \
        ycsb "$PIMRT_CORPUS/ycsb/workloade" --clock virtual
fi
