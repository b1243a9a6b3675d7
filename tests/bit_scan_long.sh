#!/bin/sh
# The bit scans that proofs/trusted.txt lists meet their contracts, and need no library.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

check_every_input() {
    cc -O2 -I"$1/alloc" "$root/tests/fixtures/every_bit_scan.c" -o every && ./every
}

test_every_input() {
    [ "$(cc -E "$root/alloc/bins_scan.h" | grep -c '__builtin_c[lt]z')" = 2 ] ||
        fail 'this build does not use the builtins'
    expect_status 0 check_every_input "$root"
    expect_output '4294967295 inputs'
}

test_a_wrong_answer_would_be_seen() {
    plant alloc/bins_scan.h '__builtin_clz(bits)' '__builtin_clz(bits == 70000 ? 1 : bits)'
    expect_status 1 check_every_input "$tree"
    expect_output 'wrong for 70000'
    plant alloc/bins_scan.h '__builtin_ctz(bits)' '__builtin_ctz(bits == 6 ? 4 : bits)'
    expect_status 1 check_every_input "$tree"
    expect_output 'wrong for 6'
}

# builds BUILTINS COMPILER...: it uses that many builtins, and calls nothing outside the file.
builds() {
    wanted=$1
    shift
    printf '%s\n' '#include "bins_scan.h"' 'uint32_t low(uint32_t n) { return lowest_bit(n); }' \
        'uint32_t high(uint32_t n) { return highest_bit(n) - 3; }' >scan.c
    set -- "$@" -std=c11 -ffreestanding -fno-pic -Wall -Wextra -Wconversion -Werror -I"$root/alloc" scan.c
    [ "$("$@" -E | grep -c '__builtin_c[lt]z')" = "$wanted" ] || fail "not $wanted builtins: $*"
    for level in 0 s 2; do
        "$@" "-O$level" -c -o scan.o
        ! llvm-nm -u scan.o | grep -v __aeabi_unwind || fail "-O$level calls a library: $*"
    done
}

test_each_processor_gets_an_instruction_or_the_portable_code() {
    builds 0 cc -DBINS_PORTABLE_SCAN
    builds 0 cc -U__GNUC__
    builds 2 cc -m32
    builds 2 clang --target=aarch64-none-elf
    builds 2 clang --target=riscv32-none-elf -march=rv32imac_zbb
    builds 0 clang --target=riscv32-none-elf -march=rv32i
    for compiler in arm-none-eabi-gcc 'clang --target=arm-none-eabi'; do
        # shellcheck disable=SC2086 # a command and its option
        {
            builds 2 $compiler -mthumb -mcpu=cortex-m3
            builds 2 $compiler -marm -mcpu=arm926ej-s
            builds 0 $compiler -mthumb -mcpu=arm926ej-s
            builds 0 $compiler -mthumb -mcpu=cortex-m0
            builds 0 $compiler -mthumb -mcpu=cortex-m23
        }
    done
}

test_the_highest_bit_is_one_instruction_on_x86() {
    builds 2 gcc
    objdump -d scan.o >code
    grep -q bsr code
    ! grep 'xor.*0x1f' code || fail 'the count of zeros is still computed'
}

run_cases
