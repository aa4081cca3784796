#!/bin/sh
# Native throughput beside virtual. It depends on the host, so it is not among the default tests.
. "$srcdir/tests/support/shell.sh"

compare() {
    for clock in virtual native; do
        "$pimrt" "$@" --threads 1,8,28 --clock $clock --json >"$scratch/$clock"
    done
    jq -rn --slurpfile virtual "$scratch/virtual" --slurpfile native "$scratch/native" '
        [$virtual, $native] | transpose[] | (.[1].result.ops_per_s / .[0].result.ops_per_s) as $ratio |
        "\(.[0].result.impl), \(.[0].result.threads) threads: native is \($ratio * 1000 | round / 1000)" +
        " of virtual at dilation \(.[1].host.dilation | round)" +
        if $ratio < 0.9 or $ratio > 1.1 then " MISSED" else "" end' | tee -a "$scratch/all"
}

compare bench set --impl pim-list --duration 20ms
compare bench set --impl pim-list-naive --duration 20ms
compare bench set --impl pim-skiplist --duration 5ms
compare bench queue --impl pim-queue --duration 2ms
! grep -q MISSED "$scratch/all"
