#!/bin/sh
# Fuzzes our own readers of scripts, inputs and logs. RUNS=-1 goes on until it is stopped.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

test_readers_survive_fuzzing() {
    # shellcheck disable=SC2046 # a list of flags
    clang -g -O1 -D_GNU_SOURCE -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -no-pie \
        -I"$root" -o fuzzer "$root/tests/fixtures/parsers_fuzzer.c" "$root"/fuzz/script/*.c \
        "$root"/cli/import/logs.c "$root"/cli/import/mtrace.c "$root"/cli/import/valgrind*.c \
        "$root"/cli/import/notes.c "$root"/cli/import/pairing.c "$root"/cli/import/workload.c \
        $(pkg-config --cflags --libs glib-2.0)
    mkdir seeds
    printf 'format 1\narena 9 dirt random offset 1\na = alloc max-1 # x\r\nb=resize a 0x8\nfree b' >seeds/script
    iconv -t UTF-16 seeds/script >seeds/wide
    printf '\267\001\010\000\000\000\001\000\005\000\002\000' >seeds/bytes
    printf '= Start\n@ a:[0x1] + 0x10 0x8\n< 0x10\n> 0x20 0x9\n! 0x20 0x1\n- 0x20\n' >seeds/mtrace
    printf -- '--1-- calloc(1,2) = 0x8\n--1-- realloc(0x8,0)free(0x8)\n--1-- = 0\n' >seeds/valgrind
    printf -- '==1== x\n--1-- memalign(al 8, size 1) = 0x8\n--1-- realloc(0x8,5) = 0x9' >seeds/more
    printf -- '--1-- realloc(0x8,3)reallocarray(0x0,2,3)free(0x8)\n--1-- = 0x8\n--1-- = 0x8\n' >seeds/threads
    printf '+ 0x10 0x8\n+ 0x10 0x9\n< 0x10\n> 0x20 0x1\n- 0x1' >seeds/late
    cp "$root"/tests/fixtures/logs/*.log seeds
    expect_status 0 ./fuzzer -runs="${RUNS:-60000}" -seed=1 -max_len=400 seeds
    expect_output NEW
}

run_cases
