#!/bin/sh
# How time and memory grow with a graph, and what reading one costs. It depends on the host.
. "$srcdir/tests/support/shell.sh"

# cost COMMAND...: the least CPU seconds and peak KB of three runs.
cost() {
    for _ in 1 2 3; do
        /usr/bin/time -f '%U %S %M' -o "$scratch/time" "$@" >/dev/null 2>&1 || true
        tail -n 1 "$scratch/time" | awk '{ print $1 + $2, $3 }'
    done | sort -n | head -n 1
}

set -- $(cost "$pimrt" run cc --edges 1000000 --clock virtual) $(cost "$pimrt" run cc --edges 10000000 --clock virtual)
echo "$@" | awk '{
    printf "cc: %.1f s and %d MB, then %.1f s and %d MB: %.1f and %.1f times\n", $1, $2 / 1024, $3, $4 / 1024, $3 / $1, $4 / $2
    exit !($4 < 1048576 && $3 <= 13 * $1 && $4 <= 13 * $2) }' || missed=yes

# A source that is not in the graph ends the command just after the graph is built.
awk 'BEGIN { srand(1); for (i = 0; i < 10000000; i++) printf "%d\t%d\n", 1 + rand() * 1e6, 1 + rand() * 1e6 }' >"$scratch/graph"
set -- $(cost "$pimrt" run bfs "$scratch/graph" --source 0) $(cost env LC_ALL=C wc -w "$scratch/graph")
echo "$@" | awk '{ printf "reading: %.2f s, and wc -w %.2f s: %.1f times\n", $1, $3, $1 / $3; exit !($1 <= 15 * $3) }' || missed=yes
[ -z "${missed:-}" ] || fail "a target was missed"
