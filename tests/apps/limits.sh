#!/bin/sh
# Each parser refuses what is past its limits, or has no end, within 1 GB of address space.
. "$srcdir/tests/support/shell.sh"
ulimit -v 1000000
pim() {
    timeout 60 "$pimrt" "$@" --clock virtual
}

# endless TEXT COMMAND...: the command gets the line over and over on standard input.
endless() {
    line=$1
    shift
    yes "$line" | "$@"
}
one_long_line() {
    yes 1 | tr -d '\n' | "$@"
}

refuses 2 'larger than the limit' endless '# more' pim info --config /dev/stdin
refuses 2 'larger than the limit' endless '(* more *)' pim litmus /dev/stdin
refuses 2 'limit' endless 1 pim run ts -
refuses 2 'limit' endless '# more' pim run ycsb -
mkdir "$scratch/tables"
ln -s /dev/stdin "$scratch/tables/lineitem.tbl"
for command in 'run bfs -' 'run ts -' 'run ycsb -' "run tpch --query 6 $scratch/tables"; do
    refuses 2 ':1: the line is longer' one_long_line pim $command
done

padding=$(printf '%200s' '')
for command in 'run bfs -' 'run ts -' "run tpch --query 6 $scratch/tables"; do
    refuses 2 'no new data' endless "#$padding" pim $command
done
echo 1 2 >"$scratch/file"
refuses 2 'no new data' endless "1,15$padding" pim run tf "$scratch/file" --ages -

refuses 2 'out of memory' endless '1|1|1|1|1|1.00|0.04|0.02|N|O|1996-03-13|1996-02-12|1996-03-22|NONE|AIR|x|' \
    sh -c 'ulimit -v 80000; exec timeout 60 "$0" run tpch --query 1 "$1"' "$pimrt" "$scratch/tables"

printf 'p sp 1000000000000 1\n' >"$scratch/file"
refuses 2 'file:1: ' pim run bfs "$scratch/file"
printf 'p edge 100000000 1\n' >"$scratch/file"
refuses 2 'file:1: this line promises 1 edges' pim run bfs "$scratch/file"
printf 'recordcount=1000000000000\n' >"$scratch/file"
refuses 2 'file:1: ' pim run ycsb "$scratch/file"
{ echo 'X86 t {} P0;' && yes 'NOP; MOV [x],$1;' | head -n 300; } >"$scratch/file"
refuses 2 'file:258: a thread has more than the limit' pim litmus "$scratch/file"

# What is within the limits and still does not fit says so.
refuses 1 'ulimit -v' pim run ycsb --records 32000000
holds '.[0].result.reached > 1' pim run bfs --edges 1000
