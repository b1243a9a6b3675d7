#!/bin/sh
# The two files to copy are the proved allocator.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# expect_same_code NAME COMPILER...: the copy, against the proved sources as one unit.
expect_same_code() {
    name=$1
    shift
    for source in "$root/alloc/$name"_*.c; do echo "#include \"$source\""; done >proved.c
    for side in proved.c "$name"/*.c; do
        "$@" -std=c11 -Wall -Wextra -Wconversion -Werror -ffreestanding -c "$side" -o side.o
        llvm-objdump -rs --section=.text --section=.rodata side.o | sed 1,2d >"${side##*/}.code"
    done
    [ -s proved.c.code ] && cmp -s proved.c.code "${side##*/}.code"
}

test_each_compiles_to_the_code_that_is_proved() {
    for name in $(built_in_names); do
        expect_status 0 heapproof copy "$name" --out "$name"
        [ "$(find "$name" -type f | wc -l)" = 2 ] || fail "$name is not two files"
        ! grep -n '/[*/]@' "$name"/* || fail "$name has annotations"
        expect_same_code "$name" cc -O2
        expect_same_code "$name" clang --target=thumbv7em-none-eabi -mcpu=cortex-m4 -Os
    done
    grep -q 'ALLOCATE: takes the first block' ring/ring_heap.h
    cat ./*/*.h | cc -fsyntax-only -x c -
}

test_a_difference_would_be_seen_and_an_edit_is_kept() {
    expect_status 0 heapproof copy ring --out ring
    expect_status 0 heapproof copy ring --out ring
    sed -i 's/WASTE 50U/WASTE 90U/' ring/ring_heap.h
    ! expect_same_code ring cc -O2 || fail 'it was not seen'
    expect_status 2 heapproof copy ring --out ring
    grep -q 'WASTE 90U' ring/ring_heap.h
    expect_status 2 heapproof copy rink
    expect_output 'pascal, ring'
}

run_cases
