#!/bin/sh
# The shared library can be loaded and closed again and again, by itself and beneath plug-ins.
# shellcheck source=tests/support/shell.sh
. "${srcdir:?}/tests/support/shell.sh"
[ -f .libs/libpimrt.so ] || skip "the shared library was not built"

compile() {
    $CC -std=c11 -D_GNU_SOURCE -Wall -Wextra -Werror -pthread -I"$srcdir" -I"$srcdir/include" "$@"
}
compile "$srcdir/tests/python/loader.c" -ldl -o "$scratch/loader"
compile -shared -fPIC "$srcdir/tests/python/plugin.c" -L.libs -lpimrt -o "$scratch/first.so"
cp "$scratch/first.so" "$scratch/second.so"

export LD_LIBRARY_PATH="$PWD/.libs"
timeout 60 "$scratch/loader" library libpimrt.so.0 || fail "the library gave status $?"
timeout 60 "$scratch/loader" plug-ins "$scratch/first.so" "$scratch/second.so" ||
    fail "the plug-ins gave status $?"
