#!/bin/sh
# The bound that `make bench` gives for a worst case, on code whose paths can be counted by eye.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# assemble TOOL-PREFIX: from standard input, to the file `listing`.
assemble() {
    "${1}as" -o code.o
    "${1}ld" -e 0 -o code code.o
    "${1}objdump" -d --no-show-raw-insn code >listing
}

# expect_bound BOUND FUNCTION [TURNS [AVOID]]
expect_bound() {
    bound=$(awk -v start="$2" -v turns="${3:-}" -v avoid="${4:-}" -f "$root/bench/longest_path.awk" listing)
    [ "$bound" = "$1" ] || fail "$*: the bound is '$bound'"
}

expect_all_bounds() {
    expect_bound 4 forks
    expect_bound 11 calls
    expect_bound 3 calls '' forks
    expect_bound '' loops
    expect_bound 3 loops 0
    expect_bound 17 loops 7
    expect_bound 19 ends_in_loops 7
    expect_bound '' recurs 7
    expect_bound '' missing
}

test_x86_64() {
    assemble '' <<'END'
forks: je 1f; ret; 1: nop; nop; ret
calls: jne 1f; call forks; jmp forks; 1: nop; ret
loops: nop; jne loops; ret
ends_in_loops: call *%rax; jmp loops
recurs: je 1f; call recurs; 1: ret
END
    expect_all_bounds
}

test_thumb() {
    assemble arm-none-eabi- <<'END'
.syntax unified; .cpu cortex-m4; .thumb
forks: it eq; popeq {r4, pc}; nop; ldr pc, [sp], #4
calls: cbz r0, 1f; bl forks; b.w forks; 1: nop; pop {r4, r8, pc}
loops: nop; bls loops; bx lr
ends_in_loops: blx r3; b loops
recurs: beq 1f; bl recurs; 1: bx lr
END
    expect_all_bounds
}

run_cases
