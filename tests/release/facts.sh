# shellcheck shell=sh
# What the command $pimrt offers, as one fact to a line. "freeze" records a release's facts with
# these functions, and the tests find them among today's. So a fact's wording must never change.
# Adding 0 to a number makes every version of jq print it alike.
: "${pimrt:?}"

# symbol_facts LIBRARY
symbol_facts() {
    objdump -p "$1" | awk '$1 == "SONAME" { print "soname", $2 }'
    nm -D --defined-only "$1" | awk '{ print $3 }'
}

commands() {
    "$pimrt" --help | sed -n 's/^  pimrt \([a-z]*\( [a-z][a-z]*\)\{0,1\}\)  .*/\1/p'
}

# option_facts WORD...: a command's options, with "=" after those that need a value; their choices;
# and the names that it takes as arguments.
option_facts() {
    "$pimrt" --complete "$@" '' | sed "s/^/$* /"
    ARGP_HELP_FMT='' "$pimrt" "$@" --usage | grep -oE '\[-[^] ]+' | cut -c 2- | while read -r option; do
        case $option in
        *=FILE | *=N | *=K | *=KEY=* | --preset=* | --clock=*) ;; # No choices, or a setting's.
        *=*) "$pimrt" --complete "$@" "${option%%=*}=" | sed "s/^/$* /" ;;
        esac
        case $option in
        *=*) echo "$* ${option%%=*}=" ;;
        *) echo "$* $option" ;;
        esac
    done
}

command_facts() {
    "$pimrt" --complete - | sed 's/^/pimrt /'
    commands | while read -r first second; do
        option_facts "$first" ${second:+"$second"}
    done
}

# The keys that every run's JSON has, which include all settings and statistics, and their types.
report_facts() {
    "$pimrt" bench sync --primitive lock --ops 1 --clock virtual --json | jq -r 'del(.result) |
        paths(type != "object") as $path | "\($path | join(".")) is a \(getpath($path) | type)"'
}

# accepted_values <PAIRS: those of the KEY=VALUE lines that open a machine with that value.
accepted_values() {
    while read -r pair; do
        echo "\"$pair\""
        # With one unit, unit.cores can reach its limit.
        "$pimrt" info --check-only --set units=1 --set "$pair" </dev/null || true
    done | jq -rs '. as $all | range(1; length) | select($all[.] | type == "object") |
        $all[.].settings as $settings | $all[. - 1] | (. / "=") as [$key, $value] |
        select($settings[$key] | . == $value or (type == "number" and . == ($value | tonumber)))'
}

# file_facts FILE: every setting of a machine that is opened with it.
file_facts() {
    "$pimrt" info --config "$1" --json |
        jq -r '.settings | to_entries[] | "\(.key) = \(.value | (numbers | . + 0) // .)"'
}

# run_facts <RUNS: for each line "NAME KIND ARGUMENT...", the keys of the command's result. If KIND
# is "values" they come with their values, and with the model time and the main statistics.
run_facts() {
    grep '^[a-z]' | while read -r name kind arguments; do
        echo "{\"run\": \"$name\", \"kind\": \"$kind\"}"
        # shellcheck disable=SC2086 # The arguments are words.
        "$pimrt" $arguments --clock virtual --json </dev/null || echo '{"result": {"failed": true}}'
    done | jq -nr '
        # Nine digits, since a processor with fused multiply-add rounds the last ones otherwise.
        def rounded: if type != "number" then . elif . == floor then floor else
            (8 - (fabs | log10 | floor)) as $power |
            "\(. * pow(10; $power) | round)e\(-$power)" | tonumber + 0 end;
        def keys_only: .result // . | del(.processor[]?) | paths | select(last | type == "string") |
            map(if type == "number" then "*" else . end) | join(".");
        def with_values: {model_ns, result, stats: (.stats // {} | with_entries(select(.value != 0 and (.key |
                test("^(sync.(overflowed_)?requests|skiplist.migrations|queue.segments|energy.total_pj)$")))))} |
            paths(type != "object" and type != "array") as $path |
            "\($path | join(".")) = \(getpath($path) | rounded | tojson)";
        foreach inputs as $object ({}; if $object.run then $object + {index: -1} else .index += 1 end;
            select($object.run | not) |
            if .kind == "values" then "\(.run) \(.index): \($object | with_values)"
            else "\(.run): \($object | keys_only)" end)'
}

# The keys of the file that "pimrt reproduce" leaves in ./reproduced.
claim_facts() {
    "$pimrt" reproduce bulk-correct --out reproduced >/dev/null
    jq -r '.[] | paths | map(strings) | "claims.json: \(join("."))"' reproduced/claims.json
}
