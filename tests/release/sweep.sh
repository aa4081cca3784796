#!/bin/sh
# Sweeps that an earlier release began or finished go on under this one, and lose no row.
# shellcheck source=tests/release/support.sh
. "${srcdir:?}/tests/release/support.sh"
command -v env_parallel >/dev/null || skip "GNU parallel is not installed"
export TMPDIR="$scratch" PARALLEL_HOME="$scratch"
current=$("$pimrt" --version | cut -d ' ' -f 2)

# succeeds COMMAND...: its messages are left in "log".
succeeds() {
    "$@" 2>log || fail "$* gave status $?: $(cat log)"
}

# warned VERSION TEXT. Until the version is raised, the newest fixtures are this version's own.
warned() {
    [ "$1" = "$current" ] || grep -qF -- "$2" log || fail "no warning says \"$2\": $(cat log)"
}

check_finished() {
    cd sweeps
    cp finished.csv old.csv
    cp finished.csv.journal old.journal
    succeeds sweep_command --out finished.csv
    cmp old.csv finished.csv || fail "the output changed"
    cmp old.journal finished.csv.journal || fail "the journal changed"
    warned "$1" "the rows come from pimrt $1 (2 points), and this is version $current"
    refuses 2 'belongs to another sweep' sweep_command --out finished.csv --vary units=2
}
for_each_release check_finished
notices 'belongs to another sweep' check_finished sweeps/finished.csv.journal '1s/": "./": "x/'
notices 'something other than' check_finished sweeps/finished.csv 's/ops_per_s/speed/'

check_unfinished() {
    cd sweeps
    head -n 1 unfinished.jsonl >old.jsonl
    # An interruption leaves a journal without an output, so its format is still open.
    cp unfinished.jsonl.journal interrupted.csv.journal
    succeeds sweep_command --out unfinished.jsonl
    warned "$1" "version $current resumes the work of pimrt $1 (1 point)"
    warned "$1" "two versions of pimrt, $1 (1 point) and $current (1 point)"
    head -n 1 unfinished.jsonl | cmp - old.jsonl || fail "the old row changed"
    jq -es 'map(.point.interval) == [100, 200] and all(.result.ops_per_s > 0)' unfinished.jsonl \
        >/dev/null || fail "the rows: $(cut -c -200 unfinished.jsonl)"

    # Each key of either row has a column, which is empty where the other row lacks the key.
    succeeds sweep_command --out interrupted.csv
    sqlite3 -json :memory: '.import --csv interrupted.csv t' 'select * from t' >table
    jq -es --slurpfile table table '
        map(.stats | with_entries(.key |= "stats." + .)) as $rows | ($rows | add | keys) as $columns |
        ($table[0] | length) == 2 and all(range(2) as $row | $columns[] as $column |
            ($table[0][$row][$column] | if . == "" then null else tonumber end) == $rows[$row][$column]; .)
        ' unfinished.jsonl >/dev/null || fail "the CSV differs from the JSON"
}
for_each_release check_unfinished
notices 'something other than' check_unfinished sweeps/unfinished.jsonl.journal '2s/"index"/"point"/'

check_failed() {
    cd sweeps
    succeeds sweep_program --out failed.jsonl
    [ "$(cat ran)" = 2 ] || fail "the points that ran: $(xargs <ran)"
    [ "$(jq -j .output failed.jsonl | xargs)" = '1 2 3' ] || fail "the rows: $(cat failed.jsonl)"
    warned "$1" "two versions of pimrt, $1 (2 points) and $current (1 point)"
}
for_each_release check_failed

# pimrt was upgraded while the second task of the old array waited in Slurm's queue.
check_slurm() {
    cd sweeps
    succeeds sweep_command --slurm parts >new-array
    grep -qx '#SBATCH --array=0-0' new-array || fail "the finished task was printed again"
    warned "$1" "resumes the work of pimrt $1 (1 point)"
    succeeds env PATH="${pimrt%/*}:$PATH" SLURM_ARRAY_TASK_ID=1 timeout 60 sh array
    succeeds sweep_command --collect parts >collected
    jq -es 'map(.result.interval) == [100, 200]' collected >/dev/null || fail "a row is missing"
    warned "$1" "two versions of pimrt, $1 (1 point) and $current (1 point)"
}
for_each_release check_slurm
notices 'the job is damaged' check_slurm sweeps/array 's/,1,0,/,1,all,/'

# A key that names both is a setting, so a new setting with an old option's name would change what
# "--vary KEY" does, and the sweep's id.
check_keys() {
    sed -n 's/^settings\.\([^ ]*\) .*/\1/p' report >old-settings
    "$pimrt" info --json | jq -r '.settings | keys[]' | grep -vxFf old-settings >new-settings || true
    sed -nE 's/^(bench|run|litmus|info) .*--([a-z-]+)=?$/\2/p' commands >options
    if grep -xFf options new-settings; then
        fail "a new setting has the name of an option of $1"
    fi
}
for_each_release check_keys
notices 'has the name of an option' check_keys report '/^settings.seed /d'
