#!/bin/sh
# The published application results of "SynCron", in virtual time, on generated stand-ins for its
# inputs. It prints each beside ours; docs/applications.md explains the misses.
. "$srcdir/tests/support/shell.sh"

pim() {
    "$pimrt" "$@" --clock virtual --json
}
series='run ts --points 1024 --lock-every-cell'
applications() {
    for kernel in bfs cc sssp 'pr --tolerance 1e-3' tf tc; do
        pim run $kernel --edges 200000 "$@"
    done
    pim $series "$@"
}
# show NAME PUBLISHED FILTER RUNS
show() {
    printf '%s: published %s, measured %s\n' "$1" "$2" "$(jq -cs '
        def mean: add / length;
        def by($scheme): map(select(.settings["sync.scheme"] == $scheme));
        def over($a; $b; figure): [by($a), by($b)] | transpose | map((.[0] | figure) / (.[1] | figure));
        '"$3"' | walk(if type == "number" then . * 1000 | round / 1000 else . end)' "$4")"
}

applications --compare >"$scratch/apps"
show 'sync-apps, over central' 1.47 'over("central"; "syncron"; .model_ns) | [mean, .]' "$scratch/apps"
show 'sync-apps, over hier' 1.23 'over("hier"; "syncron"; .model_ns) | [mean, .]' "$scratch/apps"
show 'sync-apps, time over ideal' 1.095 'over("syncron"; "ideal"; .model_ns) | [mean, .]' "$scratch/apps"
show 'sync-energy, central' 2.22 'over("central"; "syncron"; .stats["energy.total_pj"]) | [mean, .]' "$scratch/apps"
show 'sync-energy, hier' 1.94 'over("hier"; "syncron"; .stats["energy.total_pj"]) | [mean, .]' "$scratch/apps"
show 'sync-occupancy, and overflows' '[0.028,0]' 'by("syncron")[:6] | map(.stats) |
    [(map(.["sync.mean_occupancy"]) | mean), (map(.["sync.overflowed_requests"]) | add)]' "$scratch/apps"

applications --set units=1 >>"$scratch/apps"
show sync-scaling 2.03 'by("syncron") | [.[7:], .[:7]] | transpose | map(.[0].model_ns / .[1].model_ns) | [mean, .]' "$scratch/apps"

for latency in 40 500; do
    pim bench locked --structure queue --set units=2 --set link.latency_ns=$latency --compare
done >"$scratch/runs"
show sync-flat '[1.23,1.76]' 'over("flat"; "syncron"; .model_ns)' "$scratch/runs"

for memory in hbm ddr4; do
    pim $series --set memory.tech=$memory --compare
done >"$scratch/runs"
show sync-memory '[1.41,2.49]' 'over("hier"; "syncron"; .model_ns)' "$scratch/runs"

# The table size at which the share of overflowed requests is nearest to the paper's.
tree() {
    pim bench locked --structure bst-fg "$@"
}
share='.stats | .["sync.overflowed_requests"] / .["sync.requests"]'
entries=$(for entries in 2 3 4 5 6 7 8 10 12 16 24 32 48 64; do tree --set sync.table_entries=$entries; done |
    jq -s "min_by($share - 0.305 | fabs) | .settings[\"sync.table_entries\"]")
{
    tree --set sync.table_entries=100000
    for overflow in integrated central distributed; do
        tree --set sync.table_entries="$entries" --set sync.overflow=$overflow
    done
} >"$scratch/runs"
show "sync-overflow, the share at $entries entries" 0.305 ".[1] | $share" "$scratch/runs"
show 'sync-overflow, slowdowns' '[0.032,0.123,0.104]' '.[0].model_ns as $base | .[1:] | map(.model_ns / $base - 1)' "$scratch/runs"
