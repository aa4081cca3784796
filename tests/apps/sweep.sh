#!/bin/sh
# pimrt sweep, on this machine alone: other hosts are a script that stands in for ssh.
. "$srcdir/tests/support/shell.sh"
command -v env_parallel >/dev/null || skip "GNU parallel is not installed"

latency=$PWD/apps/examples/latency
cd "$scratch"
export TMPDIR="$scratch" PARALLEL_HOME="$scratch" PARALLEL_SSH="$scratch/mock-ssh"
sweep() { timeout 60 "$pimrt" sweep "$@"; }
is() { jq -es "$1" "$2" >/dev/null || fail "$2 does not satisfy $1: $(cut -c -300 "$2")"; }
script() { { echo '#!/bin/sh' && cat; } >"$1" && chmod +x "$1"; }
await() { timeout 30 sh -c "until $1; do sleep 0.02; done" || fail "waited in vain for: $1"; }

# Each row is the run's own object and its point, in order, whatever $PARALLEL holds.
queue='bench queue --impl pim-queue --ops 5 --size 4 --clock virtual'
PARALLEL='--tag --dry-run' sweep --vary threads=4,2 --vary seed=1,2 --out q -- pimrt $queue
is 'map(.point | [.threads, .seed]) == [[4, 1], [4, 2], [2, 1], [2, 2]]' q
"$pimrt" $queue --threads 2 --seed 2 --json | jq -c 'del(.host)' >direct
tail -n 1 q | jq -c 'del(.host, .point)' | cmp - direct
refuses 2 'belongs to another sweep' sweep --vary threads=4,2 --out q -- $queue
echo mine >notes
refuses 2 'something other than' sweep --vary threads=4,2 --out notes -- $queue
[ "$(cat notes*)" = mine ] || fail "a stranger's file was touched"

PIMRT_SETTINGS=clock=virtual sweep --vary link.latency_ns=40,500 -- "$latency" >linked
is 'length == 2 and .[0].output != .[1].output and (.[0].output | startswith("unit 0"))' linked

refuses 2 'did you mean "units"' sweep --vary unit=1,2 -- $queue
refuses 2 'no option --thread' sweep --vary --thread=1,2 -- $queue
refuses 2 'threads=0: pimrt bench queue: --threads must' sweep --vary threads=2,0 -- $queue
refuses 2 'clock=fast' sweep --vary clock=virtual,fast -- "$latency"
refuses 2 'override sync.scheme' sweep --vary sync.scheme=flat,hier -- run bfs --compare
refuses 2 'on or off' sweep --vary compare=on,no -- run bfs
refuses 2 'varied twice' sweep --vary seed=1 --vary --seed=2 -- $queue
refuses 2 'given twice' sweep --vary seed=1,1 -- $queue
refuses 2 'is empty' sweep --vary seed=1, -- $queue
refuses 2 'over 3 points' sweep --vary seed=1,2 --vary units=1,2 --max-points 3 -- $queue
refuses 2 'cannot sweep "./absent"' sweep --vary seed=1 -- ./absent
mkdir bin
refuses 1 'needs GNU parallel' env PATH="$scratch/bin" "$pimrt" sweep --vary seed=1 --out steps -- $queue
echo 'echo "parallel [OPTIONS] command -- arguments"; exit 1' | script bin/parallel
refuses 1 'needs GNU parallel' env PATH="$scratch/bin" "$pimrt" sweep --vary seed=1 -- $queue

# Interruptions. Point N hangs while hang-N exists, and fails while fail-N does.
script step <<'END'
n=${1#--n=}
[ ! -e hang-$n ] || { echo $$ >hung && exec sleep 60; }
[ ! -e fail-$n ] || { echo broken >&2 && exit 3; }
echo $n >>ran
echo "{\"square\": $((n * n))}"
END
steps='--vary --n=1,2,3,4,5 --out steps -- ./step'
# start_until N DONE: leaves a sweep hanging at point N, with that many points in its journal.
start_until() {
    rm -f hang-* hung && touch hang-$1
    env --default-signal=INT "$pimrt" sweep $steps 2>log &
    await "[ -s hung ] && [ \$(grep -c square steps.journal) = $2 ]"
}
# stop SIGNAL STATUS
stop() {
    status=0
    kill -$1 $! && wait $! 2>/dev/null || status=$?
    [ $status = $2 ] && [ ! -e steps ] || fail "SIG$1 gave status $status, or left output"
    await "! grep -qs '^State:.[RS]' /proc/$(cat hung)/status"
}
start_until 2 1
refuses 2 'another sweep is using it' sweep $steps
stop KILL 137
tail -n 1 steps.journal | sed 's/"index": 0/"index": 3/' | head -c 70 >torn
cat torn >>steps.journal
start_until 4 3
stop INT 130
grep -q '3 of 5 points done' log || fail "$(cat log)"
mkdir stuck
printf '#!/bin/sh\ntrap "" INT\necho $$ >hung\nexec sleep 60\n' >stuck/parallel && chmod +x stuck/parallel
PATH=$PWD/stuck:$PATH start_until 4 3
stop TERM 143
rm hang-4 && touch fail-4
refuses 1 'n=4 failed: exit status 3: broken' sweep $steps
is 'map(.square // .error) == [1, 4, 9, "exit status 3: broken", 25]' steps
rm fail-4
sweep $steps 2>log
[ "$(xargs <ran)" = '1 2 3 5 4' ] || fail "the points that ran: $(xargs <ran)"
mv steps resumed
sweep $steps
[ "$(wc -l <ran)" = 10 ] && cmp steps resumed || fail "a resumed sweep differs from a new one"
truncate -s -5 steps
sweep $steps 2>log
[ "$(wc -l <ran)" = 10 ] && cmp steps resumed || fail "a torn output was not mended"
! grep -q warning log || fail "one version's rows gave: $(cat log)"

# Records name their version. Those of others count, whatever keys and lines they have added.
version=$("$pimrt" --version | cut -d ' ' -f 2)
is "map(select(.sweep).version) | unique == [\"$version\"]" steps.journal
sed '/"index": [34]/d; /sealed/s/.*/{"note": 1}/
    /"index": 0/s/"version": "[^"]*"/"version": "8.0.0", "more": [1]/
    /"index": 1/s/"version": "[^"]*"/"version": "9.0.0"/' steps.journal >mixed
mv mixed steps.journal && rm steps ran
sweep $steps 2>log
[ "$(xargs <ran)" = '4 5' ] && cmp steps resumed || fail "other versions' points were lost"
grep -qF "several versions of pimrt, 8.0.0 (1 point), 9.0.0 (1 point) and $version (3 points)" log ||
    fail "$(cat log)"

# Values stay text: here, on another host, and under Slurm. So does the path of pimrt.
script mock-ssh <<'END'
while [ "$1" != -- ]; do shift; done
shift
cd / && MOCK_HOST=far exec sh -c "$*"
END
script show <<'END'
exec jq -cn --arg text "${1#--text=}" --arg fixed "$2" '{$text, $fixed}'
END
odd='a'\''b"c $(touch made) `touch made`; {} {= $_="x" =} {%} %41 é
* \n'
ln -s "$pimrt" "$scratch/it's {} {= 1 =}"
texts() {
    sweep --vary "--text=$odd,=1+1,-2,x\\,y" --remote-pimrt "$scratch/it's {} {= 1 =}" "$@" \
        -- sh -c 'exec ./show "$2" "$1"' sh "$odd"
}
texts >here
jq -es --arg odd "$odd" 'map(.text) == [$odd, "=1+1", "-2", "x,y"]
    and all(.text == .point.text and .fixed == $odd)' here >/dev/null || fail "$(cat here)"
texts --sshlogin far.invalid --jobs 2 | cmp - here
texts --slurm "it's parts" >array
grep -qx '#SBATCH --array=0-3' array && grep -qx '#SBATCH --exclusive' array || fail "$(cat array)"
for task in 3 0 1; do (cd / && SLURM_ARRAY_TASK_ID=$task timeout 60 sh "$scratch/array"); done
refuses 1 'text=-2 failed: no result came back' texts --collect "it's parts" --out texts.csv
texts --slurm "it's parts" >array
grep -qx '#SBATCH --array=0-0' array || fail "finished points were printed again"
SLURM_ARRAY_TASK_ID=0 timeout 60 sh array
texts --collect "it's parts" | cmp - here
texts --collect "it's parts" --out texts.csv 2>log
[ ! -e made ] || fail "a value ran as shell code"
sqlite3 -json :memory: '.import --csv texts.csv t' 'select * from t' >table
jq -e --arg odd "$odd" 'map(."point.text") == [$odd, "\u0027=1+1", "-2", "x,y"]
    and all(.text == ."point.text")' table >/dev/null || fail "$(cat texts.csv)"

# A host with another version is noticed too.
echo "\"$pimrt\" \"\$@\" | sed 's/\"version\": \"[^\"]*\"/\"version\": \"9.0.0\"/'" | script later
sweep --vary --n=1 --sshlogin far.invalid --jobs 1 --remote-pimrt "$scratch/later" -- ./step >rows 2>log
grep -qF "the rows come from pimrt 9.0.0 (1 point), and this is version $version" log || fail "$(cat log)"

# No two jobs hold a CPU together, though two logins lead to this host and so to too many jobs.
script occupy <<'END'
cpus=$(sed -n 's/^Cpus_allowed_list:.//p' /proc/self/status | tr , '\n' |
    while IFS=- read -r first last; do seq $first ${last:-$first}; done)
mkdir $(printf 'cpu-%s ' $cpus) || exit
sleep 0.05
rmdir $(printf 'cpu-%s ' $cpus)
echo "{\"cpus\": [$(echo $cpus | tr ' ' ,)], \"host\": \"${MOCK_HOST:-here}\"}"
END
all=$(./occupy | jq -c .cpus)
sweep --vary seed=1,2,3,4 --jobs 2 --sshlogin :,far.invalid -- ./occupy >cpus
is "(map(.host) | unique) == [\"far\", \"here\"] and
    all(.cpus - $all == [] and (.cpus | length) == ([1, ($all | length / 2 | floor)] | max))" cpus
sweep --vary seed=1 -- ./occupy >cpus
is ".[0].cpus == $all" cpus
sweep --vary clock=virtual --jobs 1 -- ./occupy >cpus
is '.[0].cpus | length == 1' cpus
last=$(echo "$all" | jq last)
timeout 60 taskset -c "$last" "$pimrt" sweep --vary seed=1,2 --jobs 2 -- ./occupy >cpus
is "length == 2 and all(.cpus == [$last])" cpus
