#!/bin/sh
# The reference page is current, links lead somewhere, and the README's program works.
. "$srcdir/tests/support/shell.sh"

docs/make_reference | diff -u "$srcdir/docs/reference.md" - || fail 'run "make reference"'

for page in "$srcdir/README.md" "$srcdir"/docs/*.md; do
    for link in $(grep -oE '\]\([^)#]+' "$page" | cut -c 3-); do
        [ -e "$(dirname "$page")/$link" ] || fail "$page links to $link"
    done
done

sed -n '/^```c$/,/^```$/p' "$srcdir/README.md" | grep -v '^```' >"$scratch/first.c"
./libtool --quiet --tag=CC --mode=link $CC -Wall -Werror -I"$srcdir/include" "$scratch/first.c" \
    libpimrt.la -no-install -o "$scratch/first"
[ "$("$scratch/first" | grep -c 'is done at')" = 4 ] || fail "the README's program"
