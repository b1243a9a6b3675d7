#!/bin/sh
# Usage: embed.sh NAME FILE PROGRAM
# Builds the C program of a finding in a built-in allocator, with the harness and the exact model.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
name=${1:?usage: embed.sh NAME FILE PROGRAM}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

compile() {
    "${HEAPPROOF_CLANG:-clang}" -g -D_GNU_SOURCE -fno-builtin -I"$root" \
        -I"$root/fuzz/include" -I"$root/alloc" "$@"
}

for source in "$root/alloc/$name"_*.c; do
    object=$work/${source##*/}.o
    compile -fsanitize=address "@$root/fuzz/link/points.flags" -c "$source" -o "$object"
    objcopy --redefine-syms="$root/fuzz/link/points.txt" "$object"
done
(cd "$work" && compile -c "$root"/fuzz/points/*.c "$root"/fuzz/script/*.c)
for folder in "$root"/fuzz/harness/*/ "$root"/models/shared/ "$root"/fuzz/targets/shared/; do
    (cd "$(mktemp -d -p "$work")" && compile -c "$folder"*.c)
done
(cd "$work" && compile -c "$root/models/$name"_*.c "$root/fuzz/targets/$name"_*.c)
compile -fsanitize=address -no-pie -o "$3" "$2" "$work"/*.o "$work"/*/*.o
