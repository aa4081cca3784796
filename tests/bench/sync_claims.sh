#!/bin/sh
# The published microbenchmark results of "SynCron", in virtual time.
. "$srcdir/tests/support/shell.sh"

"$pimrt" bench sync --interval 200 --compare --clock virtual --json >"$scratch/runs"
over='def over($fast; $slow): group_by(.result.primitive) |
    map(INDEX(.settings["sync.scheme"]) | .[$fast].result.ops_per_s / .[$slow].result.ops_per_s);'

claim sync-lock "$over"' map(select(.result.primitive == "lock")) |
    over("ideal"; "syncron") + over("syncron"; "hier") + over("hier"; "central")' '. > 1' "$scratch/runs"
claim 'sync-primitives, over central' "$over"' [over("syncron"; "central") | add / 4]' \
    '. / 3.05 | . > 0.75 and . < 1.25' "$scratch/runs"
claim 'sync-primitives, over hier' "$over"' [over("syncron"; "hier") | add / 4]' \
    '. / 1.40 | . > 0.75 and . < 1.25' "$scratch/runs"
