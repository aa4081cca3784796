#!/bin/sh
# The mesh's workloads, and the published savings over SC in percent that hold in virtual time.
. "$srcdir/tests/support/shell.sh"

holds 'length == 72 and all(.result | .speedup > 0 and (.nodes > 1 or .efficiency == 1))' \
    "$pimrt" bench noc --nodes 1,6,7 --compare --clock virtual --set jitter_ns=9
holds 'length == 6' "$pimrt" bench noc --nodes 4 --set order.model=rc

"$pimrt" bench noc --compare --pattern all --clock virtual --json >"$scratch/runs"
saved='def saved($names): map(.result | select(.workload | test($names))) | group_by(.workload, .pattern) |
    map(INDEX(.model) | .sc.time_ns as $sc | [.rc, .pso, .tso] | map(100 - 100 * .time_ns / $sc)) |
    transpose | map(add / length);
    def off($by): [., $by] | transpose | map(.[0] - .[1]);'

claim 'noc-synthetic, from published' "$saved"' saved("wl") | off([35.8, 22.7, 16.5])' 'fabs < 10' "$scratch/runs"
claim 'noc-synthetic, steps' "$saved"' saved("wl") | [.[0] - .[1], .[1] - .[2], .[2]]' '. > 0' "$scratch/runs"
claim 'noc-apps, search from published' "$saved"' saved("search") | off([40.6, 1.8, 0.4])' 'fabs < 12' "$scratch/runs"
claim 'noc-apps, RC ahead' "$saved"' [saved("matmul", "search", "bitcount") | .[0] - .[1]]' '. > 0' "$scratch/runs"
claim 'noc-apps' "$saved"' [saved("matmul", "bitcount")[]]' '. > 0' "$scratch/runs"
