#!/bin/sh
# Traces: their form, that they agree with the statistics, and their limits and faults.
. "$srcdir/tests/support/shell.sh"
trace="$scratch/a \"trace\".json"

shows() {
    jq -e ".traceEvents | $1" "$trace" >/dev/null || fail "the trace does not satisfy $1"
}

# Every arrow has both ends, goes forwards, and joins slices on named tracks.
well_formed='(map(select(.ph == "s" or .ph == "f")) | group_by(.id) |
        length > 0 and all(map(.ph) == ["s", "f"] and .[0].ts <= .[1].ts)) and
    (map(select(.name == "thread_name") | [.pid, .tid]) | sort) == (map(select(.ph == "X") | [.pid, .tid]) | unique)'

for options in '--clock virtual' '--clock native' '--set inject=off'; do
    "$pimrt" bench sync --primitive lock --ops 2 --set unit.cores=3 $options --trace "$trace" --json >"$scratch/run"
    shows "$well_formed"
    for opcode in lock_acquire_local lock_grant_global; do
        shows "map(select(.ph == \"f\" and .name == \"$opcode\") | .tid) as \$receivers |
            map(select(.args.name // \"\" | startswith(\"SE\")).tid) as \$engines |
            (\$receivers | map(select(IN(\$engines[]))) | length) == $(jq ".stats[\"sync.op.$opcode\"]" "$scratch/run")"
    done
    shows 'map(select(.ph == "C" and .name == "SE 0").args.table) | max == 1 and last == 0'
    shows 'any(.name | startswith("waits for lock #"))'
done

# It changes no result, repeats in virtual time, and holds all the machines of a command.
set -- "$pimrt" bench set --impl pim-list --threads 1,3 --ops 4 --clock virtual --json
[ "$("$@" | jq -c .stats)" = "$("$@" --trace "$trace" | jq -c .stats)" ] || fail "tracing changed the run"
shows "$well_formed"
shows 'map(select(.ph == "s" and .name == "request").pid) | group_by(.) | map(length) == [4, 12]'
shows 'any(.args.inbox > 0)'
"$@" --trace "$scratch/again" >/dev/null
cmp "$trace" "$scratch/again"

# A linked program, through a pipe.
PIMRT_SETTINGS="clock=virtual trace=/dev/fd/3" apps/examples/filter 3>&1 >/dev/null | cat >"$trace"
shows "$well_formed"' and any(.name == "operation") and any(.args.buffer > 0)'

holds '.[0].stats["trace.dropped_events"] > 0' \
    "$pimrt" run bfs --edges 2000 --clock virtual --trace "$trace" --set trace.limit_mb=1 2>"$scratch/err"
grep -q 'trace was cut short' "$scratch/err" || fail "no warning"
[ "$(wc -c <"$trace")" -lt 1100000 ] || fail "the limit"
shows 'any(.name == "cut at trace.limit_mb")'

refuses 2 'cannot write the trace' "$pimrt" run bfs --trace "$scratch/no/such/file"
refuses 2 'No space left' "$pimrt" run bfs --trace /dev/full
"$@" --trace /dev/fd/3 3>&1 >/dev/null 2>"$scratch/err" | cat >/dev/null
grep -q 'a pipe takes only one' "$scratch/err" || fail "two machines in a pipe"
echo 'my notes' >"$trace"
refuses 2 'holds something else' "$pimrt" run bfs --trace "$trace"
[ "$(cat "$trace")" = 'my notes' ] || fail "a foreign file was changed"
rm "$trace"
refuses 1 'cannot write the trace' sh -c 'ulimit -f 100; exec "$@"' - \
    "$pimrt" run bfs --edges 2000 --trace "$trace"
! jq . "$trace" >/dev/null 2>&1 || fail "a broken trace looks whole"
refuses 2 'not a whole trace' "$pimrt" run bfs --trace "$trace" --set trace.append=on
rm "$trace"
refuses 2 'needs another file' sh -c '"$0" run bfs --trace /dev/stdout >"$1"' "$pimrt" "$trace"

# The machine is open and at rest while it waits for its graph.
rm "$trace"
mkfifo "$scratch/graph"
"$pimrt" run bfs "$scratch/graph" --trace "$trace" &
exec 3>"$scratch/graph"
jq . "$trace" >/dev/null || fail "no trace at rest"
kill $! && wait $! 2>/dev/null && fail "it was not interrupted"
! jq . "$trace" >/dev/null 2>&1 || fail "an interrupted trace looks whole"
refuses 2 'not a whole trace' "$pimrt" run bfs --trace "$trace" --set trace.append=on
