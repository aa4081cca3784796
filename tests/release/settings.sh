#!/bin/sh
# The settings of an earlier release take the values that they took, and its files open whole.
# shellcheck source=tests/release/support.sh
. "${srcdir:?}/tests/release/support.sh"

check_values() {
    accepted_values <values >today
    remain values today
}
for_each_release check_values
notices 'sync.scheme=round' check_values values '/^sync.scheme=/!d; s/=flat/=round/'
notices 'units=10240' check_values values '/^units=/!d; s/=1024/=10240/'
notices 'stacks=1' check_values values '/^units=/!d; s/^units/stacks/'

check_files() {
    for file in *.ini; do
        file_facts "$file" >today
        remain "${file%.ini}.settings" today
    done
}
for_each_release check_files
notices 'unknown setting' check_files every.ini 's/^table_entries/table_rows/'
notices 'link.latency_ns = 500' check_files by-hand.ini '/^latency_ns/d'
