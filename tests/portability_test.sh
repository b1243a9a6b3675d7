#!/bin/sh
# Each allocator builds for a microcontroller on its own, and behaves the same on 32 bits.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# needed_symbols SOURCE...: what a Cortex-M4 build needs from outside, beyond arithmetic helpers.
needed_symbols() {
    for level in 0 2 s; do
        for source; do
            clang --target=thumbv7em-none-eabi -mcpu=cortex-m4 -ffreestanding -nostdlibinc -std=c11 \
                -Wall -Wextra -Wconversion -Werror "-O$level" -c "$source" \
                -o "$level-$(basename "$source").o" || echo "$source does not compile"
        done
    done
    llvm-nm ./*.o | awk '$1 == "U" { wanted[$2] = 1 } $2 == "T" { made[$3] = 1 }
        $2 ~ /^[bBdD]$/ { print "the global " $3 }
        END { for (name in wanted) if (!made[name] && name !~ /^__aeabi_(u?[il]div|lmul|l[la]s)/) print name }'
    rm -f ./*.o
}

test_freestanding_on_cortex_m4() {
    for name in $(built_in_names); do
        needed=$(needed_symbols "$root/alloc/$name"_*.c)
        [ -z "$needed" ] || fail "$name needs: $needed"
    done
}

test_the_rules_need_no_operating_system() {
    for source in "$root"/fuzz/harness/core/*.c "$root"/fuzz/harness/rules/*.c \
        "$root"/fuzz/harness/operations/*.c "$root"/fuzz/script/operations.c "$root"/fuzz/script/names.c; do
        echo "#include \"$source\""
    done >all.c
    cc -std=c11 -ffreestanding -fno-stack-protector -fno-pie -I"$root" -I"$root/fuzz/include" -c all.c
    nm -u all.o | awk '{ print $2 }' | while read -r name; do
        case $name in
        hp_adapter | hp_exact_target | hp_reallocate | mem* | str* | snprintf | vsnprintf) ;;
        *) grep -q "${name}[(;]" "$root/fuzz/harness/core/platform.h" || fail "the core needs $name" ;;
        esac
    done
}

test_a_hidden_memcpy_would_be_seen() {
    echo 'struct big { int a[99]; }; void copy(struct big *a, struct big *b) { *a = *b; }' >copy.c
    needed_symbols copy.c | grep -q memcpy || fail 'it was not seen'
}

test_corpus_replays_on_32_bits() {
    for name in $(built_in_names); do
        expect_status 0 heapproof replay "$name" --script "$root/corpus/$name" --bits 32 --out out
        expect_json out/results.json '.campaigns[0] | .bits == 32 and .served > 0'
    done
}

test_bins_corpus_replays_with_the_portable_bit_scans() {
    expect_status 0 heapproof replay bins --script "$root/corpus/bins" --coverage --out out \
        -- -DBINS_PORTABLE_SCAN
    sed -n '/^SF:.*bins_scan.h/,/^end_of_record/p' out/coverage/*.lcov >scans
    grep -q '^BRDA' scans || fail 'the builtins were used'
    ! grep -E '^(BR)?DA:.*,[0-]$' scans || fail 'that was not reached'
}

test_fault_of_32_bits_alone_is_found() {
    cat >narrow.c <<'END'
#include <heapproof.h>
static size_t used, room;
static void *init(void *arena, size_t bytes) { used = 0; room = bytes; return arena; }
static void *allocate(void *heap, size_t bytes) {
    if (bytes > 0xFFFFFFFF || used + bytes > room) return NULL;
    return (char *)heap + (used += bytes) - bytes;
}
static void release(void *heap, void *block) {}
const struct hp_adapter hp_adapter = {"narrow", 1, 0, init, allocate, release};
END
    expect_status 1 heapproof fuzz narrow.c --bits 32 --seed 1 --out out --off undefined-behaviour
    expect_output '--bits 32'
    expect_json out/results.json '.findings[0].rule == "impossible-request"'
    expect_status 0 heapproof replay narrow.c --script out/findings/*.hps --out out
}

run_cases
