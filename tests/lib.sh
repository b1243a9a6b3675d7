# shellcheck shell=sh
# Helpers for shell tests. A test file sources this, defines functions named test_SOMETHING, and
# ends with `run_cases`. Each case runs under `set -e`, in an empty folder of its own.
# CASE=PATTERN runs only the cases that match.
#
#   $root     the source tree          $scratch  the case's folder
#   $tree     see copy_tree            heapproof is on PATH

set -u
root=$(cd "$(dirname "$0")/.." && pwd)
test_file=$root/tests/$(basename "$0")
scratch_root=$(mktemp -d)
trap 'rm -rf "$scratch_root"' EXIT
trap 'exit 2' INT TERM
PATH=$root/build:$root/build/provers/bin:$PATH
export HEAPPROOF_CACHE="${HEAPPROOF_CACHE:-$root/build/cache}"
unset HEAPPROOF_ROOT MAKEFLAGS MAKELEVEL MFLAGS

built_in_names() {
    awk '/^[a-z]/ { print $1 }' "$root/allocators.list"
}

fail() {
    echo "$*"
    [ ! -f "$scratch/.output" ] || tail -n 40 "$scratch/.output"
    exit 1
}

# expect_status STATUS COMMAND...: runs the command, and keeps all it prints for expect_output.
expect_status() {
    wanted_status=$1 seen_status=0
    shift
    "$@" >"$scratch/.output" 2>&1 || seen_status=$?
    [ "$seen_status" = "$wanted_status" ] || fail "status $seen_status, not $wanted_status: $*"
}

# expect_output TEXT, expect_no_output TEXT: whether the last command printed this fixed text.
expect_output() {
    grep -aqF -- "$1" "$scratch/.output" || fail "the output lacks: $1"
}

expect_no_output() {
    ! grep -aqF -- "$1" "$scratch/.output" || fail "the output has: $1"
}

# expect_json FILE FILTER: the jq filter gives true.
expect_json() {
    [ "$(jq "$2" "$1")" = true ] || fail "$1 does not satisfy: $2"
}

# wait_until COMMAND...: for at most 30 seconds.
wait_until() {
    for _ in $(seq 300); do
        ! "$@" || return 0
        sleep 0.1
    done
    fail "never came true: $*"
}

# copy_tree [FOLDER]: makes $tree, a copy of the run-time sources (or of the folder), which
# heapproof uses from now on.
copy_tree() {
    tree=$scratch/tree
    export HEAPPROOF_ROOT="$tree"
    mkdir "$tree"
    for part in allocators.list alloc specs proofs models fuzz corpus; do
        [ ! -e "${1:-$root}/$part" ] || cp -R "${1:-$root}/$part" "$tree"
    done
}

# plant FILE OLD NEW: replaces a fixed text, which must be there exactly once, in $tree/FILE.
plant() {
    [ -n "${tree:-}" ] || copy_tree "$root"
    planted_text=$(cat "$tree/$1")
    case $planted_text in
    *"$2"*"$2"*) fail "$1 has more than one: $2" ;;
    *"$2"*) printf '%s\n' "${planted_text%%"$2"*}$3${planted_text#*"$2"}" >"$tree/$1" ;;
    *) fail "$1 lacks: $2" ;;
    esac
}

run_cases() {
    case_count=0 file_status=0
    case_names=$(sed -n 's/^\(test_[A-Za-z0-9_]*\) *().*/\1/p' "$test_file" | grep -e "${CASE:-.}")
    for case_name in $case_names; do
        case_count=$((case_count + 1))
        scratch=$scratch_root/$case_name
        mkdir "$scratch"
        # Not inside an `if`, where the shell would ignore `set -e`.
        (
            set -e
            cd "$scratch"
            "$case_name"
        ) >"$scratch.log" 2>&1
        case_status=$?
        if [ "$case_status" = 0 ]; then
            echo "ok $case_count - $case_name"
        else
            echo "not ok $case_count - $case_name"
            sed 's/^/# /' "$scratch.log"
            file_status=1
        fi
    done
    echo "1..$case_count"
    return "$file_status"
}
