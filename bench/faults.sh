#!/bin/sh
# Every planted fault, from an empty corpus: five seeds on each engine, and the plain loop.
# NAMES picks some of the built-in allocators.
# shellcheck source=tests/planted_lib.sh
. "$(dirname "$0")/../tests/planted_lib.sh"
scratch=$scratch_root
cd "$scratch" || exit 2
export HEAPPROOF_ROOT="$root"
sample=$root/tests/fixtures/heap

# engines TARGET...
engines() {
    "$root/build/bench/find" --out out "$@" 2>log || { cat log >&2 && echo 'build missed'; }
}

# plain_loop SOURCE-OR-FLAG...
plain_loop() {
    clang -O1 -w -D_GNU_SOURCE -fsanitize=address -no-pie -I"$root" -I"$root/fuzz/include" -o plain \
        "$root/bench/plain_loop.c" "$@" || echo 'build missed'
    if timeout 10 ./plain >/dev/null 2>&1; then echo 'plain missed'; else echo 'plain 0'; fi
}

measure_adapter() {
    awk '!/^#/ { print $1 }' "$sample/faults.txt" | while read -r fault; do
        {
            engines "$sample"/*.c -- -DFAULT="$fault"
            plain_loop "$sample"/*.c -DFAULT="$fault"
        } | sed "s/^/adapter $fault /"
    done
}

measure_all() {
    [ -n "${NAMES:-}" ] || measure_adapter
    for name in ${NAMES:-$(built_in_names)}; do
        for fault in $(planted_faults "$name"); do
            plant_fault "$fault"
            {
                engines "$name"
                plain_loop -I"$tree/alloc" "$root/bench/bare/$name.c" "$tree/alloc/$name"_*.c
            } | sed "s/^/$name $fault /"
        done
    done
}

measure_all >"$root/build/bench/faults.txt"
sort -k 4,4g "$root/build/bench/faults.txt" | awk '
    function note(group) {
        if (!(group in faults)) groups[++group_count] = group
        faults[group] += $3 == "plain"
        if ($4 == "missed") return
        times[group, $3, ++count[group, $3]] = $4
        if (++hits[group, $2, $3] == ($3 == "plain" ? 1 : 5)) found[group, $3]++
    }
    function engine(group, name,    n) {
        n = count[group, name]
        return sprintf("%d | %.2f s | %.2f s", found[group, name], times[group, name, int((n + 1) / 2)],
            times[group, name, n])
    }
    function row(group) {
        printf "| %s | %d | %s | %s | %d |\n", group, faults[group], engine(group, "libfuzzer"),
            engine(group, "afl"), found[group, "plain"]
    }
    { note($1); note("all") }
    END {
        print "| Target | Faults | libFuzzer finds | median | slowest | AFL++ finds | median | slowest | Plain loop finds |"
        print "| --- | --- | --- | --- | --- | --- | --- | --- | --- |"
        for (at = 1; at <= group_count; at++) if (groups[at] != "all") row(groups[at])
        row("all")
    }'
! grep -v ' plain ' "$root/build/bench/faults.txt" | grep missed
