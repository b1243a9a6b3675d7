# shellcheck shell=sh
# What the tests of the proof driver share. They work on tests/fixtures/prove, with a cache of
# their own.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"
HEAPPROOF_CACHE=$scratch_root/cache

toy() {
    copy_tree "$root/tests/fixtures/prove"
}

# prove STATUS [OPTION...]
prove() {
    prove_status=$1
    shift
    expect_status "$prove_status" heapproof prove --out out --jobs 1 "$@"
}

# add FILE LINE...
add() {
    added_file=$tree/$1
    shift
    printf '%s\n' "$@" >>"$added_file"
}

expect_results() {
    expect_json out/results.json "$1"
}

# fake TOOL SCRIPT: puts a stand-in first on PATH. In the script, $real is the true tool.
fake() {
    mkdir -p bin
    printf '#!/bin/sh\nreal=%s\n%s\n' "$(command -v "$1")" "$2" >"bin/$1"
    chmod +x "bin/$1"
    export HEAPPROOF_PROVERS="$scratch"
}
