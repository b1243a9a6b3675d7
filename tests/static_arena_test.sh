#!/bin/sh
# A static arena has no more alignment than its type asks for.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

# arena [LINE...]: writes adapter.c, and its arena.h if there are lines.
arena() {
    cp "$root/tests/fixtures/static_arena/heap.c" adapter.c
    cp "$root/tests/fixtures/static_arena/arena.h" .
    [ $# = 0 ] || printf '%s\n' "$@" >arena.h
    script 'a = alloc 8' 'b = alloc 24' 'free a'
}

test_char_array_is_found_unless_switched_off() {
    arena
    replays 1
    expect_output '[alignment]'
    expect_output 'allows: arena (--off odd-arenas'
    build_as_told out/findings/*.c
    expect_status 1 ./a.out
    expect_output 'FAILED alignment'
    replays 0 --off odd-arenas
    expect_no_output 'least alignment'
}

test_only_what_lacks_alignment_is_moved() {
    arena 'static _Alignas(8) char arena[1024];' \
        '_Alignas(16) char sixteen[64];' \
        'typedef char row[64] __attribute__((aligned(16))); row by_typedef, rows[2];' \
        'uint64_t words[64];' \
        'union { uint64_t word; char bytes[64]; } in_union, unions[2];' \
        'struct { _Alignas(16) char bytes[64]; } members[2];' \
        '_Thread_local char threads[64];' \
        '__attribute__((section(".heap"))) char placed[64];' \
        'const char constant[64] = "a";' \
        'uint32_t halves[64] = {1, 2};'
    for bits in 64 32; do
        replays 0 --bits $bits
        expect_output 'allows: halves ('
    done
}

test_start_aligned_at_run_time() {
    arena 'static char arena[1024];' '#define START (arena + -(uintptr_t)arena % 8)'
    replays 0
    expect_output 'allows: arena ('
}

test_start_aligned_by_a_test_that_the_compiler_folds() {
    for skip in '((uintptr_t)arena & 7)' '(7 & (uintptr_t)&arena[0])'; do
        arena 'static char arena[1024];' "#define START (arena + (8 - $skip))"
        replays 0
    done
}

test_cxx_constant_that_stands_for_the_arena() {
    arena 'static char arena[1024]; static constexpr char *start = arena;' \
        '#define START (start + (8 - (reinterpret_cast<uintptr_t>(start) & 7)))' \
        'template <int N> struct Pool { static inline char bytes[N]; };' \
        'char *other() { static char local[64]; return *arena ? local : Pool<64>::bytes; }'
    mv adapter.c adapter.cpp
    expect_status 0 heapproof replay adapter.cpp --script steps.hps --out out
    expect_output 'allows: local, bytes ('
}

test_arena_of_another_source() {
    echo 'char arena[1024];' >arena.c
    arena 'extern char arena[1024];' '#define START (arena + -(uintptr_t)arena % 8)'
    replays 0 arena.c
    expect_output 'allows: arena ('
}

test_wide_copies_do_not_fault() {
    arena 'static struct cell { char bytes[32]; } arena[32];' \
        '#define START (arena[31] = arena[30], (char *)arena + -(uintptr_t)arena % 8)'
    replays 0 -- -fno-sanitize=all
    expect_output 'allows: arena ('
}

test_engines_see_the_same_arena() {
    arena
    expect_status 1 heapproof fuzz adapter.c --engine afl --time 5 --out out
    expect_output '[alignment]'
}

run_cases
