#!/bin/sh
# gdb stops inside a core, reads its arguments, and unwinds to the start of its stack.
. "$srcdir/tests/support/shell.sh"
command -v gdb >/dev/null || skip "gdb is not installed"
gdb -nx -batch -ex run /bin/true 2>&1 | grep -q 'exited normally' || skip "gdb cannot trace here"
gdb -nx -batch -ex 'info line relax_core' "$pimrt" 2>&1 | grep -q '^Line' || skip "built without -g"

for clock in virtual native; do
    gdb -nx -batch -ex 'break relax_core if core == 7' -ex run -ex backtrace \
        --args "$pimrt" run bfs --edges 100 --clock $clock >"$scratch/out" 2>&1
    grep -q '^#0 .*relax_core (core=7' "$scratch/out" &&
        grep '^#' "$scratch/out" | tail -n 1 | grep -qE 'fiber_trampoline|in \?\? ' &&
        grep -q '^#[12] .*core_main' "$scratch/out" || fail "$(cat "$scratch/out")"
done
