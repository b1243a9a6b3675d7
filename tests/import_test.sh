#!/bin/sh
# Logs of real programs become scripts that replay and seed a campaign.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# expect_steps LOG STEPS: the log gives these steps, joined by semicolons.
expect_steps() {
    expect_status 0 heapproof import "$1" --script steps.hps
    [ "$(sed 1d steps.hps | tr '\n' ';')" = "$2" ] || fail "$(cat steps.hps)"
}

# expect_refusal TEXT CAUSE
expect_refusal() {
    printf '%b' "$1" >bad.log
    expect_status 2 heapproof import bad.log --script bad.hps
    expect_output "$2"
    [ ! -e bad.hps ] || fail 'a script was written'
}

test_valgrind_on_a_real_program() {
    valgrind --trace-malloc=yes --log-file=jq.log jq -n '[range(50) | tostring] | add' >/dev/null
    expect_status 0 heapproof import jq.log --out out
    requests=$(grep -c '^--[0-9]*-- \(malloc\|calloc\|realloc\)(' jq.log)
    [ "$(grep -c = out/jq.hps)" = "$requests" ] || fail "not $requests requests"
    head -n 6000 out/jq.hps >start.hps
    expect_status 0 heapproof replay pascal --script start.hps --out out
    expect_json out/results.json '.campaigns[0] | .steps == 5999 and .refused == 0'
}

test_mtrace_on_a_real_program() {
    printf '#include <mcheck.h>\n__attribute__((constructor)) void start(void) { mtrace(); }' >on.c
    cc -shared -fPIC -o on.so on.c
    MALLOC_TRACE=ls.log LD_PRELOAD='libc_malloc_debug.so.0 ./on.so' ls -lR "$root/fuzz" >/dev/null
    expect_status 0 heapproof import ls.log --plain --script ls.hps
    [ "$(grep -c ' = alloc' ls.hps)" = "$(grep -c '] [+>] ' ls.log)" ] || fail 'requests are missing'
    expect_status 0 heapproof fuzz "$root/tests/fixtures/traits/moving.c" --corpus ls.hps --time 1 \
        --out out
    expect_status 0 heapproof replay pascal --script ls.hps --out out
}

test_every_form_of_valgrind() {
    cat >log <<'END'
==7== Memcheck, a memory error detector
--7-- calloc(3,7) = 0x40
--7-- realloc(0x0,9)malloc(9) = 0x80
--7-- realloc(0x80,0)free(0x80)
--7--  = 0
--7-- free(0x0)
--7-- memalign(al 64, size 128) = 0xC0
--7-- malloc_usable_size(0xC0) = 128
--7-- calloc(18446744073709551615,3)realloc(0x40,18446744073709551615)Argument 'size' is fishy
==7==    at 0x484682F: realloc
--7--  = 0x0
--7-- _ZnamSt11align_val_t(size 8, al 32) = 0x200
--7-- _ZdaPvSt11align_val_t(0x200)
--7-- realloc(0x40,50) = 0x80
--7-- free(0x80)
--7-- free(0x80)
END
    expect_steps log "a = zeroed 3 7;b = alloc 9;free b;b = aligned 64 128;\
c = zeroed 0xffffffffffffffff 3;free c;a = resize a 0xffffffffffffffff;c = aligned 32 8;free c;\
a = resize a 50;free a;"
    expect_output 'log:16: note:'
}

test_every_form_of_mtrace_in_any_encoding() {
    cat >log <<'END'
= Start
@ ./a b]:(f+1c)[0x1231] + 0x10 0x64
@ [0x1259] < 0x10
@ [0x1259] > 0x90 0x1f4
+ (nil) 0x10
! 0x90 0x999
+ 0x10 0
- 0x90
= End
END
    steps='a = alloc 100;a = resize a 500;b = alloc 16;free b;a = resize a 2457;b = alloc 0;free a;'
    expect_steps log "$steps"
    sed 's/$/\r/' log | iconv -t UTF-16 >wide
    expect_steps wide "$steps"
}

test_bad_logs_name_their_line() {
    expect_refusal '' 'bad.log:1: the log has no allocation'
    expect_refusal 'hello\n' 'bad.log:1: expected a log'
    expect_refusal '+ 0x10 0x8\n+ 0x10 0x8\n' 'bad.log:2: 0x10 is handed out while it is live'
    expect_refusal '+ 0x10 0x8\n< 0x10\n- 0x10\n' 'bad.log:3: '
    expect_refusal '+ 0x10 0x8\n@ ./a:[0x12] + 0x2' 'bad.log:2: expected a number'
    expect_refusal '--1-- malloc(8) = 0x10\nhello\n' 'bad.log:2: '
    expect_refusal '--1-- malloc(8) = 0x10\n--2-- free(0x10)\n' 'several processes'
    expect_refusal '--1-- malloc(8) = 0x10\n--1-- malloc(8)' 'in the middle of a call'
    truncate -s 300M huge.log
    expect_status 2 heapproof import huge.log --script bad.hps
    expect_output 'limit of 256 MiB'
}

run_cases
