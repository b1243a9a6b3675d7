#!/bin/sh
# What a constant-time allocator costs at worst: instructions, flash and control data.
# shellcheck source=bench/allocators_lib.sh
. "$(dirname "$0")/allocators_lib.sh"

# longest OBJDUMP PROGRAM FUNCTION
longest() {
    "$1" -d --no-show-raw-insn "$2" |
        awk -v start="$3" -v turns="$turns" -v avoid="$avoid" -f "$root/bench/longest_path.awk" |
        grep . || echo 'no bound'
}

# link_cortex_m4 gcc|clang ARGUMENT...: with no libc, and only what the linker's roots reach.
link_cortex_m4() {
    compiler=$1
    shift
    rm -f ./*.o
    for_cortex_m4 "$compiler" -ffunction-sections -fdata-sections -c "$@"
    # shellcheck disable=SC2086 # a list of options
    arm-none-eabi-ld --gc-sections --unresolved-symbols=ignore-all --no-enum-size-warning \
        -z noexecstack -e 0 $roots -o linked.elf ./*.o
}

row() {
    name=$1 adapter=$2 turns='' avoid=''
    shift 2
    # The only loop of bins looks at up to 7 more cells of its bitmap.
    case $name in
    *hooks) turns=7 ;;
    bins*) turns=7 avoid=_with_hooks ;;
    esac
    compile gcc -O2 -o workload "$root/bench/workload.c" "$adapter" "$@"
    roots='-u hp_adapter'
    link_cortex_m4 gcc "$adapter" "$@"
    printf '| %s |' "$name"
    for call in bare_allocate bare_release; do
        # After the warm-up, half of the steps are of each kind.
        total=$(instructions_in $call ./workload 200000)
        printf ' %s | %s | %s |' "$(echo "$total" | awk '{ printf "%.1f", $1 / 100000 }')" \
            "$(longest objdump workload $call)" "$(longest arm-none-eabi-objdump linked.elf $call)"
    done

    # The adapter is left out of the size, and only says which functions are in it.
    roots=$(arm-none-eabi-objdump -r -j .text.bare_init -j .text.bare_allocate -j .text.bare_release \
        "$(basename "$adapter" .c).o" | awk '$2 ~ /CALL|JUMP/ { print "-u", $3 }')
    for each in gcc clang; do
        link_cortex_m4 $each "$@"
        printf ' %s |' "$(code_bytes linked.elf)"
    done
    echo
}

echo '| Allocator | Allocate: mean | worst | worst on M4 | Release: mean | worst | worst on M4 | Linked M4 bytes: gcc | clang |'
echo '| --- | --- | --- | --- | --- | --- | --- | --- | --- |'
built_in_rows bins
bins_variant_rows
peer_rows

compile gcc -o control "$root/bench/control.c" "$root/alloc"/bins_*.c
echo
./control
