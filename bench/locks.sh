#!/bin/sh
# Moves each taking of a built-in heap's lock down, and each giving back up, a statement at a time,
# until the fuzzer finds harm, starting from the shipped corpus as `verify` does.
# Prints each move, and what it came to. NAMES picks the heaps.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../tests/lib.sh"
scratch=$scratch_root
cd "$scratch" || exit 2
copy_tree "$root"
seconds=${SECONDS_EACH:-20}

# moves FILE: the line of each lock call, its function, and the lines that it can be put after.
moves() {
    awk '/\/\*@/ { is_annotation = 1 }
        is_annotation { is_annotation = !/\*\//; next }
        /^[a-zA-Z].*\(/ { name = $0; sub(/\(.*/, "", name); sub(/.*[ *]/, "", name) }
        /^    (enter|begin_call|lock_heap)\(heap\);/ { start = NR; down = up = ""; next }
        start && /^    [a-z]/ && !/^    else/ && up { down = down " " (NR - 1) }
        start && /^    (leave|end_call|unlock_heap)\(heap\);/ { print start, name down; print NR, name up; start = 0 }
        start && /^    [a-z]/ && !/^    else/ { up = " " (NR - 1) up }' "$1"
}

# move FILE FROM AFTER
move() {
    awk -v from="$2" -v after="$3" 'NR == FNR { if (FNR == from) line = $0; next }
        FNR != from { print } FNR == after { print line }' "$root/$1" "$root/$1" >"$tree/$1"
}

echo '| Call | Moved | To after line | Finding | Seconds |'
echo '| --- | --- | --- | --- | --- |'
for name in ${NAMES:-ring handle bins}; do
    file=alloc/${name}_heap.c
    moves "$root/$file" | grep -e "${ONLY:-.}" | while read -r from function places; do
        for after in $places; do
            move "$file" "$from" "$after"
            rm -rf out
            heapproof fuzz "$name" --seed 1 --time "$seconds" --out out >log 2>&1
            status=$?
            [ "$status" != 2 ] || ! grep -q 'the build failed' log || continue
            jq -r --arg move "$function | $(sed -n "${from}s/^ *\([a-z_]*\).*/\1/p" "$root/$file") | $after" \
                '"| \($move) | \(.findings[0].rule // "none") | \(.findings[0].seconds // 0 | . * 10 | round / 10) |"' \
                out/results.json
            [ "$status" != 1 ] || break
        done
    done
    cp "$root/$file" "$tree/$file"
done
