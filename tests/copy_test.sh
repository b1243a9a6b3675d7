#!/bin/sh
# The two files to copy are the proved allocator.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# compile_unit FOLDER OBJECT COMPILER...: all that the folder has of $name, as one unit.
compile_unit() {
    for source in "$1/$name"_*.c; do echo "#include \"$source\""; done >unit.c
    object=$2
    shift 2
    "$@" -std=c11 -Wall -Wextra -Wconversion -Werror -ffreestanding -c unit.c -o "$object" ||
        fail "$name does not compile"
}

# expect_same_code NAME COMPILER...
expect_same_code() {
    name=$1
    shift
    compile_unit "$root/alloc" proved.o "$@"
    compile_unit "$name" copied.o "$@"
    cmp proved.o copied.o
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
