# shellcheck shell=sh
# Helpers that build an exported file for a Cortex-M3, and run it under QEMU.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# With the compiler's own headers alone, as there need be no libc.
arm_cc() {
    arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -std=c11 -Wall -Wextra -ffreestanding -nostdinc \
        -isystem "$(arm-none-eabi-gcc -print-file-name=include)" "$@"
}

# compile_export FLAG...: makes board.o.
compile_export() {
    arm_cc -Werror "$@" -c heapproof_board.c -o board.o
}

# expect_to_fit RAM FLASH: board.o does, in KiB.
expect_to_fit() {
    arm-none-eabi-size board.o | awk -v ram="$1" -v flash="$2" \
        'NR == 2 { print; fits = $2 + $3 <= ram * 1024 && $1 + $2 <= flash * 1024 } END { exit !fits }' ||
        fail "it takes over ${1}K of RAM or ${2}K of flash: raise the allowances in cli/board/budget.c"
}

# link_board ARGUMENT...: makes board.elf. $startup may name another than the example's.
link_board() {
    arm_cc -Os -nostdlib -I"$root/fuzz/include" -T "$root/examples/board/mps2.ld" -o board.elf \
        board.o "${startup:-$root/examples/board/mps2.c}" "$root/examples/board/memory.c" "$@" -lgcc
}

# Becomes the emulator, which writes board.log.
become_board() {
    exec timeout 60 qemu-system-arm -M mps2-an385 -display none -monitor none -nic none -no-reboot \
        -serial file:board.log -kernel board.elf
}

run_board() {
    link_board "$@"
    (become_board)
}

# expect_report STATUS [LOG]
expect_report() {
    expect_status "$1" heapproof report "${2:-board.log}" --out out
}

# expect_script NAME STATUS
expect_script() {
    expect_json out/results.json \
        "[.campaigns[0].scripts[] | select(.script == \"$1\") | .status] == [\"$2\"]"
}
