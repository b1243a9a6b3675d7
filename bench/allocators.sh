#!/bin/sh
# The allocators themselves, on the workload of workload.c.
# shellcheck source=bench/allocators_lib.sh
. "$(dirname "$0")/allocators_lib.sh"

row() {
    name=$1 adapter=$2 code=
    shift 2
    compile gcc -O2 -o workload "$root/bench/workload.c" "$adapter" "$@"
    if [ "$1" = -DNDEBUG ]; then
        rm -f ./*.o
        for_cortex_m4 clang -c "$@"
        code=$(code_bytes ./*.o)
    fi
    # Under callgrind, all steps of the slowest would take minutes.
    steps=200000 runs=9
    [ "$name" != handle ] || steps=4000 runs=1
    total=$(instructions ./workload "$steps")
    echo "$total $steps $(fastest "$runs" ./workload) $code" |
        awk -v name="$name" '{ printf "| %s | %.1f | %.0f | %d | %d | %s |\n", name, $1 / $2, $3, $4, $5, $6 }'
}

echo '| Allocator | Instructions | Nanoseconds | Span, KiB | Refusals | Cortex-M4 code, bytes |'
echo '| --- | --- | --- | --- | --- | --- |'
# shellcheck disable=SC2046 # a list of names
built_in_rows $(awk '/^[a-z]/ { print $1 }' "$root/allocators.list")
bins_variant_rows
peer_rows
library_rows
