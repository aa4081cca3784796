#!/bin/sh
# Programs that were written or built for an earlier release still compile, link and print the same.
# shellcheck source=tests/release/support.sh
. "${srcdir:?}/tests/release/support.sh"
libraries=$PWD/.libs
[ -f "$libraries/libpimrt.so" ] || skip "the shared library was not built"

compile() {
    $CC -std=c11 -Wall -Wextra -Werror -pthread -I"$srcdir/include" "$@"
}

check_symbols() {
    symbol_facts "$libraries/libpimrt.so" >today
    remain symbols today
}
for_each_release check_symbols
notices pim_walk check_symbols symbols 's/^pim_run$/pim_walk/'
notices libpimrt.so.9 check_symbols symbols 's/so\.0/so.9/'

check_declarations() {
    compile -fsyntax-only api.c || fail "the headers no longer declare what those of $1 did"
}
for_each_release check_declarations
notices 'pim_compute has another type' check_declarations api.c '/old_pim_compute/s/uint64_t/uint32_t/'
notices 'pim_field.width has moved' check_declarations api.c 's/column, width;/width, column;/'
notices 'pim_message has another size' check_declarations api.c 's/} old_pim_message;/char more[8]; &/'
notices 'PIM_BULK_SET has another value' check_declarations api.c 's/old_PIM_BULK_SET,/old_more, &/'
notices 'PIM_ON_HOST has another value' check_declarations api.c 's/0xffffffffU/0xffffU/'
notices 'lock_take is gone' check_declarations api.c 's/^\(#.* \)lock_acquire/\1lock_take/'

check_example() {
    compile "examples/$1.c" -L"$libraries" -lpimrt -o example || fail "$1.c does not build"
    LD_LIBRARY_PATH=$libraries PIMRT_SETTINGS=clock=virtual timeout 60 ./example >printed ||
        fail "$1 gave status $?"
    diff -u "examples/$1.expected" printed || fail "$1 printed something else"
}
check_examples() {
    for source in examples/*.c; do
        check_example "$(basename "$source" .c)"
    done
}
for_each_release check_examples
notices 'counter printed something else' check_examples examples/counter.expected 's/600/601/'
notices 'counter.c does not build' check_examples examples/counter.c 's/pim_compute/pim_think/'
