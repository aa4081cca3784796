#!/bin/sh
# Python drives the shared library through ctypes: the example, the manual's program, and more cases.
# shellcheck source=tests/support/shell.sh
. "${srcdir:?}/tests/support/shell.sh"
command -v python3 >/dev/null || skip "python3 is not installed"
[ -f .libs/libpimrt.so ] || skip "the shared library was not built"

run_python() {
    LD_LIBRARY_PATH=$PWD/.libs PYTHONPATH=$srcdir/apps/examples timeout 60 python3 -B "$@"
}

for settings in '' order.model=rc; do
    PIMRT_SETTINGS=$settings run_python "$srcdir/apps/examples/threads.py" >"$scratch/out" ||
        fail "the example gave status $? with \"$settings\""
    for line in 'counter = 100' 'different tickets = 100' 'a mistake gives: syncron_lock_release: .*'; do
        grep -qx "$line" "$scratch/out" || fail "the example printed: $(cat "$scratch/out")"
    done
done

# shellcheck disable=SC2016 # The backquotes are Markdown's.
sed -n '/^```python$/,/^```$/{/^```/!p}' "$srcdir/docs/python.md" >"$scratch/manual.py"
[ "$(run_python "$scratch/manual.py")" = '4 keys' ] || fail "the program in docs/python.md"

run_python "$srcdir/tests/python/attached.py"
