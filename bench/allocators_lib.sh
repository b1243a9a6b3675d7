# shellcheck shell=sh
# Helpers that measure bare allocators. Each script works in a folder of its own under build/bench.
#
# PEERS may name a folder with a further allocator in each subfolder: its C files and headers, and
# bare.c, an adapter with the function names of those in bench/bare/.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
peers=${PEERS:+$(cd "$PEERS" && pwd)}
work=$root/build/bench/$(basename "$0" .sh)
rm -rf "$work"
mkdir -p "$work"
cd "$work"

# These call `row NAME ADAPTER FLAG SOURCE...`, which the script defines.

built_in_rows() {
    for name; do
        row "$name" "$root/bench/bare/$name.c" -DNDEBUG "$root/alloc/$name"_*.c
    done
}

bins_variant_rows() {
    row 'bins, checked release' "$root/bench/bare/bins.c" -DCHECKED "$root/alloc"/bins_*.c
    row 'bins, lock hooks' "$root/bench/bare/bins.c" -DHOOKED "$root/alloc"/bins_*.c
}

peer_rows() {
    for peer in ${peers:+"$peers"/*/}; do
        set --
        for source in "$peer"*.c; do
            [ "$source" = "${peer}bare.c" ] || set -- "$@" "$source"
        done
        row "$(basename "$peer")" "${peer}bare.c" -DNDEBUG "$@"
    done
}

library_rows() {
    row glibc "$root/bench/bare/libc.c" -lc
    row mimalloc "$root/bench/bare/libc.c" -lmimalloc
}

# compile COMPILER ARGUMENT...
compile() {
    "$@" -D_GNU_SOURCE -I"$root" -I"$root/fuzz/include" -I"$root/alloc"
}

# for_cortex_m4 gcc|clang ARGUMENT...: a peer may need a libc's headers.
for_cortex_m4() {
    compiler=$1
    shift
    set -- -mcpu=cortex-m4 -mthumb -ffreestanding -Os -isystem /usr/include/newlib "$@"
    case $compiler in
    gcc) compile arm-none-eabi-gcc "$@" ;;
    clang) compile clang --target=thumbv7em-none-eabi "$@" ;;
    esac
}

code_bytes() {
    arm-none-eabi-size -A "$@" | awk '$1 ~ /^\.(text|rodata)/ { sum += $2 } END { print sum }'
}

# instructions_in FUNCTION COMMAND...: all that its calls take.
instructions_in() {
    counted=$1
    shift
    valgrind --tool=callgrind --instr-atstart=no --toggle-collect="$counted" \
        --callgrind-out-file=counts "$@" >callgrind.log 2>&1 || { cat callgrind.log >&2 && return 1; }
    awk '$1 == "totals:" { print $2 }' counts
}

# instructions COMMAND...: all that its requests and releases take.
instructions() {
    instructions_in bare_allocate --toggle-collect=bare_release "$@"
}

# fastest RUNS COMMAND...: the line that starts with the least number.
fastest() {
    runs=$1
    shift
    for _ in $(seq "$runs"); do "$@"; done | sort -n | sed -n 1p
}
