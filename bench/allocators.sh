#!/bin/sh
# The allocators themselves, on the workload of workload.c.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$root/build/bench/allocators"
cd "$root/build/bench/allocators"

# row NAME CODE-SIZE SOURCE-OR-LIBRARY...
row() {
    name=$1 code=$2
    shift 2
    gcc -O2 -D_GNU_SOURCE -I"$root" -I"$root/fuzz/include" -I"$root/alloc" -o workload \
        "$root/bench/workload.c" "$@"
    valgrind --tool=callgrind --toggle-collect=bare_allocate --toggle-collect=bare_release \
        --callgrind-out-file=counts ./workload >/dev/null 2>&1
    echo "$name $(awk '$1 == "totals:" { print $2 }' counts) $(./workload) $code" |
        awk '{ printf "| %s | %.0f | %d | %d | %d | %s |\n", $1, $2 / 200000, $3, $4, $5, $6 }'
}

code_size() {
    rm -f ./*.o
    clang --target=thumbv7em-none-eabi -mcpu=cortex-m4 -ffreestanding -Os -c "$@"
    llvm-size -A ./*.o | awk '$1 ~ /^\.(text|rodata)/ { sum += $2 } END { print sum }'
}

echo '| Allocator | Instructions | Nanoseconds | Span, KiB | Refusals | Cortex-M4 code, bytes |'
echo '| --- | --- | --- | --- | --- | --- |'
awk '/^[a-z]/ { print $1 }' "$root/allocators.list" | while read -r name; do
    row "$name" "$(code_size "$root/alloc/$name"_*.c)" "$root/bench/bare/$name.c" "$root/alloc/$name"_*.c
done
row glibc '' "$root/bench/bare/libc.c"
row mimalloc '' "$root/bench/bare/libc.c" -lmimalloc
