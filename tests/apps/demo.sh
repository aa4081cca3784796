#!/bin/sh
# Each lesson goes wrong in the way that it tells, and its fix holds.
. "$srcdir/tests/support/shell.sh"

names=$("$pimrt" demo --list | cut -d ' ' -f 1 | xargs)
[ "$names" = "flag dekker causality critical-section same-address stale-read scopes lock" ] ||
    fail "the lessons are $names"

# lesson NAME CULPRITS [FILTER]: each part's shown execution has these steps out of order, or stale.
lesson() {
    holds "map(.result) | (${3:-true}) and (map(select(.states)) |
        (map(select(.version == \"original\")) |
            all(.reachable and .wrong_runs > 0 and (.states[.shown] | .wrong and .runs > 0)) and
            map([.states[.shown].steps[] | select(.stale or .overtaken != []).instruction]) == $2) and
        (map(select(.version == \"fixed\")) | length == ($2 | length) and
            all((.reachable | not) and .wrong_runs == 0 and .runs >= 1000 and all(.states[]; .wrong | not))) and
        all(.runs == ([.states[].runs] | add)))" "$pimrt" demo "$1"
}

lesson flag '[["MOV [flag],$1"]]'
lesson dekker '[["MOV EAX,[y]"], ["CMP [want1],$0"]]' \
    'all(.processor.runs > 0 or .processor.cpus == 1) and
     all(.version == "original" or .processor.wrong_runs == 0)'
lesson causality '[["MOV EBX,[A]"]]' \
    'any(.[0].states[0].steps[].after.cores[2].copies[]; .name == "A" and .is == "stale")'
lesson critical-section '[["MOV [lock],$0"], ["MOV [done],$1"]]' 'map(.model) == ["wo", "wo", "rc", "rc"]'
lesson same-address '[["MOV [x],$2"]]' '.[0].source[12:] == .[1].source[9:]'
lesson stale-read '[["MOV EBX,[A]"]]' 'map(.model) == ["sw-flush", "atomic"] and
    (.[0] | .states[.shown].steps[-1].after | .memory[0].value == "2" and .llc[0].is == "stale")'
lesson scopes '[["MOV [flag],$1"], ["MOV EAX,[x]"]]'
lesson lock '[[]]' 'def sent(opcode): [.steps[] | select(.opcode == opcode)] | length;
    (.[2] | .wrong_runs > 0 and .count == 1) and all(.[3, 4]; .wrong_runs == 0 and .count == 2) and
    (.[3] | sent("lock_grant_local") == 2 and sent("lock_grant_global") == 1 and
        .agents == ["NDP core 2", "NDP core 3", "SE 1", "SE 0", "memory 0"] and
        ([.steps[].entries[2]] | max == 1 and last == 0) and .first_entries[2] == 0) and
    (.[4] | sent("lock_grant_overflow") == 2 and sent("lock_grant_global") == 0 and
        sent("decrease_indexing_counter") > 0 and .first_entries[2:4] == [1, 1])'

# The user's settings win, and the words follow what happened.
holds '.[0].result | .model == "tso" and (.reachable | not)' "$pimrt" demo flag --set order.model=tso
"$pimrt" demo flag --set order.model=sc | grep -q 'no execution goes wrong' || fail "flag under sc"
"$pimrt" demo flag --set order.model=none | grep -q 'still reachable' || fail "flag under none"
cpu=$(taskset -cp $$ | sed 's/.*: //; s/[-,].*//')
taskset -c "$cpu" "$pimrt" demo dekker >"$scratch/text"
grep -q 'only one CPU' "$scratch/text" || fail "dekker on one CPU"

for name in '' causality critical-section same-address stale-read scopes lock; do
    TERM=xterm "$pimrt" demo $name
done >>"$scratch/text"
! LC_ALL=C grep -E '^.{101}|[^ -~]' "$scratch/text" || fail "a line is too long, or is not plain text"

"$pimrt" demo same-address --html "$scratch/page.html"
sed -n 's|^<script type="application/json" id="data">\(.*\)</script>$|\1|p' "$scratch/page.html" |
    jq -e '.[0].parts[0].versions | map([.trials[].reachable] | any) == [true, false, false]' >/dev/null ||
    fail "the page's data"
! grep -E 'https?:|src=|\.css' "$scratch/page.html" || fail "the page needs another file"

refuses 2 'must be one of flag' "$pimrt" demo nothing
refuses 2 'cannot write' "$pimrt" demo flag --html "$scratch/no/page.html"
refuses 2 'unknown setting' "$pimrt" demo --set no.such=1
refuses 2 'PIMRT_SETTINGS' env PIMRT_SETTINGS=order.model=sc "$pimrt" demo flag --html "$scratch/new.html"
[ -z "$(find "$scratch" -name 'new.html*')" ] || fail "a failed run left a page"
