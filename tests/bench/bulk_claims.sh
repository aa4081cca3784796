#!/bin/sh
# The published YCSB results of "On Consistency for Bulk-Bitwise Processing-in-Memory", in virtual
# time. It prints each beside ours; docs/ycsb.md explains the misses. OPS=1000 is the paper's length.
. "$srcdir/tests/support/shell.sh"
ops=${OPS:-100}

for records in 100000 500000 1000000 2000000 4000000 8000000 16000000 32000000; do
    "$pimrt" run ycsb --records $records --ops "$ops" --compare --clock virtual --json
done >"$scratch/runs"

echo "$ops operations in each run; the paper has 1000"
jq -rs '
    def rounded: walk(if type == "number" then . * 1000 | round / 1000 else . end);
    def four: [.atomic, .store, .scope, .["scope-relaxed"]];
    def near($to; $within): (. / $to - 1 | fabs) <= $within;
    def claim($name; $published; holds):
        "\($name): published \($published), measured \(rounded): \(if holds then "holds" else "MISSED" end)";
    group_by(.result.scopes) | map(INDEX(.settings["bulk.model"]) | .naive.model_ns as $naive |
        map_values({scopes: .result.scopes, time: (.model_ns / $naive),
            skipped: .stats["bulk.sbv_skipped_share"]})) |
    (.[] | "\(.naive.scopes) scopes, time over naive: \(del(.naive) | map_values(.time) | rounded)"),
    (map(four | map(.time) | max) | claim("bulk-overhead, the slowest model at each size"; "at most 1.06"; max <= 1.1)),
    (last.uncacheable.time | claim("bulk-uncacheable"; 2.57; near(2.57; 0.3))),
    (last["sw-flush"].time | claim("bulk-uncacheable, software flush"; 1.09; near(1.09; 0.1))),
    (map(four | map(.skipped) | min) | claim("bulk-sbv, the least at each size"; 0.94; min > 0.85)),
    (last | .scope.time / (four | map(.time) | min) | claim("bulk-scope-best, scope over the fastest"; 1; . <= 1.01))
' "$scratch/runs"
