# What the shell tests share. They run in the build folder, with srcdir set.
set -eu
pimrt=$PWD/pimrt
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# holds FILTER COMMAND...: the command succeeds, and the jq filter is true of the list of its runs.
holds() {
    filter=$1
    shift
    "$@" --json >"$scratch/out" || fail "$* gave status $?"
    jq -es "$filter" "$scratch/out" >/dev/null || fail "$* does not satisfy $filter: $(jq -c 'del(.settings, .stats)' "$scratch/out")"
}

# refuses STATUS TEXT COMMAND...: the command exits so, says TEXT, and prints no result.
refuses() {
    wanted=$1 text=$2 status=0
    shift 2
    "$@" >"$scratch/out" 2>"$scratch/err" || status=$?
    [ "$status" = "$wanted" ] || fail "$* gave status $status, not $wanted: $(cat "$scratch/err")"
    grep -qF -- "$text" "$scratch/err" || fail "$* said: $(cat "$scratch/err")"
    [ ! -s "$scratch/out" ] || fail "$* printed a result"
}
