# shellcheck shell=sh
# What the tests of earlier releases share. A check is a function that looks at the fixtures in the
# current folder, and fails with the reason if today's pimrt breaks a promise in them.
# shellcheck source=tests/support/shell.sh
. "${srcdir:?}/tests/support/shell.sh"
srcdir=$(cd "$srcdir" && pwd)
export LC_ALL=C
# shellcheck source=tests/release/facts.sh
. "$srcdir/tests/release/facts.sh"
# shellcheck source=tests/release/workloads.sh
. "$srcdir/tests/release/workloads.sh"

# enter_copy VERSION: checks write beside the fixtures, and the sources may be read-only.
enter_copy() {
    copy=$(mktemp -d "$scratch/$1.XXXXXX")
    cp -R "$srcdir/tests/release/$1/." "$copy"
    chmod -R u+w "$copy"
    cd "$copy" || exit
}

# for_each_release CHECK: the check gets the release's version.
for_each_release() {
    for folder in "$srcdir"/tests/release/[0-9]*; do
        echo "$1 ${folder##*/}"
        (
            enter_copy "${folder##*/}"
            "$1" "${folder##*/}"
        )
    done
}

# notices TEXT CHECK FILE SED-SCRIPT: once 0.1.0's FILE is so edited, the check fails and says TEXT.
notices() {
    # A shell ignores "set -e" in a command whose status it tests, but not in a background job.
    (
        enter_copy 0.1.0
        sed -i "$4" "$3"
        "$2" 0.1.0
    ) >"$scratch/noticed" 2>&1 &
    if wait $!; then
        fail "$2 passed although $3 was edited with $4"
    fi
    grep -qF -- "$1" "$scratch/noticed" || fail "$2 did not say $1, but: $(cat "$scratch/noticed")"
}

# remain PROMISED TODAY: each line of the first file is in the second, which may have more.
remain() {
    [ -s "$1" ] || fail "$1 promises nothing"
    sort -u "$2" >"$scratch/today"
    sort -u "$1" | comm -23 - "$scratch/today" >"$scratch/lost"
    [ ! -s "$scratch/lost" ] || fail "these lines of $1 are no longer true:
$(cat "$scratch/lost")"
}
