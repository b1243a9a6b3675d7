#!/bin/sh
# The list of faults for `make guarantees` is in step with the docs and the code.
# shellcheck source=tests/guarantees_lib.sh
. "$(dirname "$0")/guarantees_lib.sh"

# guarantees_of PAGE: each sentence in the list or the table under "Guarantees", on a line.
guarantees_of() {
    awk '/^## / { inside = $0 == "## Guarantees" } !inside { next }
        /^\| [a-z]/ { split($0, cells, "|"); printf "%s", cells[3] }
        /^(- |  )/ { printf " %s", substr($0, 3) }' "$root/docs/$1.md" | sed -E 's/[.]( +|$)/\n/g'
}

check_words() {
    tr -s '\n ' '  ' <"$root/docs/$1.md" | grep -qF -- "$2" || fail "docs/$1.md lacks: $2"
    echo "$2" >>"$1.words"
}

test_each_guarantee_has_a_fault() {
    each_guarantee check_words
    for name in $(built_in_names); do
        guarantees_of "$name" >sentences
        [ -s sentences ] || fail "docs/$name.md has no guarantees"
        ! grep -vFf "$name.words" sentences || fail "no fault breaks that, in docs/$name.md"
    done
}

check_text() {
    OLD=$5 awk -v RS='\001' '{ at = index($0, ENVIRON["OLD"])
        exit !at || index(substr($0, at + 1), ENVIRON["OLD"]) }' "$root/$4" ||
        fail "$4 must have this once: $5"
}

test_each_fault_can_be_planted() {
    each_guarantee check_text
}

run_cases
