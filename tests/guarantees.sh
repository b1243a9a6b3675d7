#!/bin/sh
# make guarantees [ONLY=PATTERN]: plants a fault against each guarantee, and sees it caught. A goal
# must hold within the same limit without the fault, so that a slow prover catches nothing.
# shellcheck source=tests/guarantees_lib.sh
. "$(dirname "$0")/guarantees_lib.sh"
scratch=$scratch_root
cd "$scratch" || exit 2
tried=0 missed=0

# check STATUS NAME FUNCTION GOAL | check STATUS TEST
check() {
    if [ $# = 2 ]; then
        # shellcheck disable=SC2046 # a list of flags
        expect_status 0 cc -D_GNU_SOURCE -fsanitize=address -I"$tree/alloc" -o test "$root/$2" \
            "$tree"/alloc/*.c $(pkg-config --libs cmocka)
        expect_status "$1" sh -c './test || exit 1'
        return
    fi
    expect_status "$1" heapproof prove "$2" --function "$3" --goal "$4" --timeout "${GOAL_SECONDS:-5}" --out out
    [ "$1" = 0 ] || expect_json out/results.json 'any(.proofs[0].problems[]; .rule == "unproved")'
}

# shellcheck disable=SC2086 # what catches the fault is one word or three
try() {
    echo "$1: $2: $3" | grep -qE -e "${ONLY:-.}" || return 0
    tried=$((tried + 1))
    rm -rf tree
    if (copy_tree "$root" && check 0 $3 && plant "$4" "$5" "$6" && check 1 $3) >log 2>&1; then
        echo "caught  $1: $2 [$3]"
    else
        echo "MISSED  $1: $2 [$3]"
        sed 's/^/    /' log
        missed=$((missed + 1))
    fi
}

each_guarantee try
echo "$((tried - missed)) of $tried faults caught"
[ "$tried" != 0 ] && [ "$missed" = 0 ]
