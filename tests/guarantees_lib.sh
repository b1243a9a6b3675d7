# shellcheck shell=sh
# Reads fixtures/prove/guarantees.tsv. Each line has, between tabs: a page of docs/; words of the
# guarantee on it that the fault breaks; what must catch the fault, which is an allocator, a function
# and a goal, or else a test; the file; a text in it; and what replaces that text. \n is a line break.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# each_guarantee COMMAND: runs it with the six fields of each line.
each_guarantee() {
    while IFS=$(printf '\t') read -r page words catcher file old new <&3; do
        case $page in '#'*) continue ;; esac
        old=$(printf '%b.' "$old") new=$(printf '%b.' "$new")
        old=${old%.} new=${new%.}
        "$1" "$page" "$words" "$catcher" "$file" "$old" "$new"
    done 3<"$root/tests/fixtures/prove/guarantees.tsv"
}
