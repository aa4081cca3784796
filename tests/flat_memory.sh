#!/bin/sh
# Peak memory after ten million pairs of operations, beside that after one million.
. "$srcdir/tests/support/shell.sh"

peak_kb() {
    ops=$1
    shift
    /usr/bin/time -f %M -o "$scratch/peak" "$pimrt" bench "$@" --threads 8 --ops "$ops" --clock virtual >/dev/null
    cat "$scratch/peak"
}

compare() {
    pairs_in=$1 # Operations for each pair that succeeds.
    shift
    short=$(peak_kb $((1000000 * pairs_in / 8)) "$@")
    long=$(peak_kb $((10000000 * pairs_in / 8)) "$@")
    echo "$*: $short KB, then $long KB"
    [ "$long" -lt $((short + 4096)) ] || fail "memory grew"
}

for impl in pim-queue faa-queue fc-queue; do
    compare 2 queue --impl $impl --size 5000
done
for impl in pim-list lazy-list fc-list pim-skiplist lockfree-skiplist fc-skiplist; do
    compare 4 set --impl $impl --size 16 --update 100
done
