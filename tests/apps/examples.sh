#!/bin/sh
# Each example prints exactly its .expected file in virtual time, and also runs natively.
. "$srcdir/tests/support/shell.sh"

for source in "$srcdir"/apps/examples/*.c; do
    name=$(basename "$source" .c)
    PIMRT_SETTINGS=clock=virtual "apps/examples/$name" >"$scratch/out" || fail "$name"
    diff -u "${source%.c}.expected" "$scratch/out" || fail "$name printed something else"
    "apps/examples/$name" >/dev/null || fail "$name, natively"
done
