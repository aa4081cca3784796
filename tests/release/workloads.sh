# shellcheck shell=sh
# The runs whose journals and traces each release leaves. Their words never change.
: "${pimrt:?}"

# It varies an option, a setting and a flag.
sweep_command() {
    PIMRT_SETTINGS=clock=virtual timeout 60 "$pimrt" sweep "$@" \
        --vary interval=100,200 --vary seed=7 --vary compare=off \
        -- bench sync --primitive lock --ops 2
}

# Its second point fails while a file "fail-2" exists. Each point that succeeds adds to "ran".
sweep_program() {
    # shellcheck disable=SC2016 # The program's own shell expands it.
    timeout 60 "$pimrt" sweep "$@" --vary --n=1,2,3 --vary units=2 \
        -- sh -c 'n=${1#--n=}; [ ! -e "fail-$n" ] && echo "$n" | tee -a ran' sh
}

# traced_run OPTION...
traced_run() {
    "$pimrt" bench sync --primitive lock --ops 1 --clock virtual \
        --set units=2 --set unit.cores=1 "$@" >/dev/null
}
