# shellcheck shell=sh
# Plants the faults of fixtures/planted/NAME.tsv in a copy of a built-in allocator. Each line has,
# between tabs: the fault's name, which starts with the allocator's; the rules that may report it;
# the file; a text in it; and what replaces that text.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../tests/lib.sh"

planted_faults() {
    grep -v '^#' "$root/tests/fixtures/planted/$1.tsv" | cut -f 1
}

planted_field() {
    awk -F '\t' -v name="$1" -v field="$2" '$1 == name { print $field }' \
        "$root/tests/fixtures/planted/${1%%-*}.tsv"
}

# plant_fault FAULT: in a new copy of the tree.
plant_fault() {
    rm -rf "$scratch/tree"
    copy_tree "$root"
    plant "$(planted_field "$1" 3)" "$(planted_field "$1" 4)" "$(planted_field "$1" 5)"
}

# expect_caught FAULT ENGINE: from an empty corpus. The time only bounds a run that goes wrong.
expect_caught() {
    echo "planting $1"
    plant_fault "$1"
    rm -rf out
    expect_status 1 heapproof fuzz "${1%%-*}" --engine "$2" --fresh --seed 1 --time 120 --out out
    expect_json out/results.json ".findings[0].rule | test(\"^($(planted_field "$1" 2))\$\")"
}

# build_finding SOURCES NAME FILE: makes ./program of a finding, as its comment says.
build_finding() {
    grep -q "^//   sh fuzz/embed.sh $2 THIS_FILE PROGRAM" "$3" || fail "$3 names another command"
    sh "$1/fuzz/embed.sh" "$2" "$3" "$scratch/program"
}
