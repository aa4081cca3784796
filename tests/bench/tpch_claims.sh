#!/bin/sh
# The share of cache sets that a scan skips in TPC-H. Published: over 99% in every query and model.
# PIMRT_TPCH_SCALE=10 is the paper's size.
. "$srcdir/tests/support/shell.sh"

skipped='map(.stats["bulk.sbv_skipped_share"])'
for model in atomic store scope scope-relaxed; do
    "$pimrt" run tpch --scale "${PIMRT_TPCH_SCALE:-0.1}" --repeat 10 --clock virtual \
        --set bulk.model=$model --json >"$scratch/runs"
    claim "bulk-sbv, $model, mean" "$skipped | [add / length]" '. > 0.95' "$scratch/runs"
    # The least misses 95%: the results of a query's three relations can mark 64 sets each.
    claim "bulk-sbv, $model, least" "$skipped | [min]" '. >= 1 - 3 * 64 / 2048' "$scratch/runs"
done
