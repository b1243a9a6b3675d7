#!/bin/sh
# Logs of real programs become scripts that replay and seed a campaign.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

logs=$root/tests/fixtures/logs
# What fixtures/logs/calls.c does.
calls="a = aligned 64 128;b = alloc 40;c = aligned 4096 10;d = aligned 64 100;e = alloc 5;\
f = zeroed 3 8;g = aligned 32 100;b = resize b 80;free e;free g;free a;free b;free c;free d;free f;"

# expect_steps LOG STEPS: the log gives these steps, joined by semicolons.
expect_steps() {
    expect_status 0 heapproof import "$1" --script steps.hps
    [ "$(sed 1d steps.hps | tr '\n' ';')" = "$2" ] || fail "$(cat steps.hps)"
}

# expect_traced STEPS LINE...: valgrind's lines, without their prefix, give these steps.
expect_traced() {
    traced_steps=$1
    shift
    printf -- '--7-- %s\n' "$@" >log
    expect_steps log "$traced_steps"
}

# expect_kept FILE CAUSE: import refuses to write over the file.
expect_kept() {
    cp "$1" before
    expect_status 2 heapproof import log --script "$1"
    expect_output "$2"
    cmp "$1" before
}

# expect_every_cut LOG: wherever it is cut, the log gives the first of its steps, and says so.
expect_every_cut() {
    expect_status 0 heapproof import "$1" --arena 9999 --script whole.hps
    whole=$(cat whole.hps) text=$(cat "$1") has_steps=yes
    while [ "$has_steps" ]; do
        printf %s "$text" >cut.log
        if said=$(heapproof import cut.log --arena 9999 --script /dev/fd/1 2>&1); then
            case $whole in "${said%%?cut.log:*}"*) ;; *) fail "misread: $text" ;; esac
            case $said in *'cut short'*) ;; *) fail "no note: $text" ;; esac
        else
            case $said in *'has no allocation'*) has_steps= ;; *) fail "$said: $text" ;; esac
        fi
        text=$(printf %s "${text%?}")
    done
    [ "${#text}" -lt 60 ] || fail "no steps from: $text"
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

test_the_same_calls_from_each_valgrind() {
    expect_steps "$logs/calls-3.19-time-stamps.log" "$calls"
    expect_output 'stamps.log:4: note: an alignment that is no power of two is rounded up'
    expect_steps "$logs/calls-3.24.log" "$(echo "$calls" | sed 's/4096 10/4096 1/')"
    expect_output '3.24.log:4: note: a page-aligned result with no call'
    expect_no_output threads
    sed '1a client request: code 4d430101,  addr 0x1FFF000AF0,  len 0' "$logs/calls-3.24.log" >verbose.log
    expect_status 0 heapproof import verbose.log --script verbose.hps
    cc -w -fno-builtin -o calls "$logs/calls.c"
    valgrind -v -v --time-stamp=yes --trace-malloc=yes --log-file=log ./calls
    expect_status 0 heapproof import log --script real.hps
    # The size of the valloc depends on the valgrind that is installed.
    [ "$(sed '1d; s/4096 1$/4096 10/' real.hps | tr '\n' ';')" = "$calls" ] || fail "$(cat real.hps)"
}

test_valgrind_on_threads_of_cxx() {
    cat >wide.cc <<'END'
#include <pthread.h>
struct alignas(64) Wide { char bytes[192]; };
static void *work(void *) { for (int i = 0; i < 3000; i++) delete new Wide; return nullptr; }
int main() { pthread_t t; pthread_create(&t, nullptr, work, nullptr); work(0); pthread_join(t, 0); }
END
    g++ -std=c++17 -pthread -o wide wide.cc
    valgrind --fair-sched=yes --trace-malloc=yes --log-file=log ./wide
    expect_status 0 heapproof import log --script wide.hps
    [ "$(grep -c '= aligned 64 192$' wide.hps)" = 6000 ] || fail 'requests are missing'
    expect_no_output 'left out'
}

test_every_spelling_of_a_request() {
    for call in '_Znwm(9)' '_Znaj(9)' '_ZnwjRKSt9nothrow_t(9)' 'builtin_new(9)' '__builtin_new(9)' \
        '__builtin_vec_new(9)' 'malloc_zone_malloc(0x1, 9)' 'malloc_type_zone_malloc(0x1, 9)' \
        'malloc_type_malloc(9, 0x5 (0, 0, 1, 0x2))' 'realloc(0x0,9)' 'zone_realloc(0x1,0x0,9)' \
        'reallocf(0x0,9)' 'reallocarray(0x0,3,3)'; do
        expect_traced 'a = alloc 9;free a;' "$call = 0x40" 'free(0x40)'
        expect_no_output note:
    done
    for call in '_ZnwmSt11align_val_t(128, 64)' '_ZnajSt11align_val_tRKSt9nothrow_t(128, 64)' \
        '__ZnwjSt11align_val_tRKSt9nothrow_t(size 128, al 64)' 'memalign(64, 128)' \
        'memalign(alignment 64, size 128)' 'memalign(0x1, al 64, size 128)' 'aligned_alloc(64, 128)' \
        'posix_memalign(0x1FFEFFFC, 64, 128)' 'zone_memalign(0x1, 64, 128)'; do
        expect_traced 'a = aligned 64 128;' "$call = 0x40"
    done
    expect_traced 'a = zeroed 2 3;b = zeroed 4 5;' 'zone_calloc(0x1, 2,3) = 0x40' 'calloc(0x1, 4,5) = 0x80'
}

test_every_spelling_of_a_release() {
    for call in '_ZdlPv(0x40)' '_ZdlPvm(0x40, 4)' '_ZdaPvj(0x40, 4)' '_ZdaPvRKSt9nothrow_t(0x40)' \
        '_ZdlPvSt11align_val_t(0x40, 64)' '_ZdaPvmSt11align_val_t(0x40, 4, 64)' 'cfree(0x40)' \
        'vfree(0x40)' 'free_sized(0x40, 4)' 'free_aligned_sized(0x40, 4, 64)' 'free(0x1, 0x40)' \
        '__builtin_vec_delete(0x40)' 'malloc_zone_free(0x1, 0x40)' 'malloc_type_free(0x40)' \
        'realloc(0x40,0) = 0x0' 'mallinfo()free(0x40)' 'malloc_usable_size(0x0)free(0x40)'; do
        expect_traced 'a = alloc 4;free a;' 'malloc(4) = 0x40' 'mallinfo2()' "$call"
        expect_no_output note:
    done
}

test_requests_that_fail_without_a_result() {
    expect_traced 'a = alloc 8;' 'posix_memalign(al 48, size 1)' 'malloc(8) = 0x40'
    expect_output 'log:1: note: a refused request'
    expect_traced 'a = zeroed 65536 65536;free a;a = alloc 8;' 'calloc(65536,65536)malloc(8) = 0x40'
    expect_no_output note:
    expect_traced 'a = aligned 4096 1;' '_ZnwmSt11align_val_tRKSt9nothrow_t(8, 3) = 0x1000'
    expect_traced 'a = alloc 8;a = resize a 0xffffffffffffffff;free a;' 'malloc(8) = 0x40' \
        'reallocarray(0x40,18446744073709551615,2) = 0' 'free(0x40)'
}

test_messages_among_the_calls() {
    printf '%s\n' '--7-- malloc(8)WARNING: unhandled syscall: 999' '**7** hello' '{' '   fun:malloc' '}' \
        '--7-- summarise_context(loc_start = 0x10): cannot' '--7--  = 0x40' >log
    expect_steps log 'a = alloc 8;'
    expect_no_output note:
}

test_threads_are_paired_or_left_out() {
    expect_steps "$logs/two-threads.log" 'a = zeroed 17 16;b = alloc 10;'
    expect_output "threads.log:1: note: threads' calls interleave"
    # A release has no result, so nothing is in doubt.
    expect_traced 'a = alloc 1;free a;a = alloc 2;' 'malloc(1) = 0x10' 'malloc(2)free(0x10)' ' = 0x20'
    expect_no_output note:
    expect_traced 'a = alloc 1;b = aligned 64 2;' 'malloc(1)memalign(al 64, size 2) = 0x10' ' = 0x40'
    expect_traced 'a = alloc 1;b = alloc 2;a = resize a 3;free b;' 'malloc(1) = 0x10' \
        'realloc(0x10,3)malloc(2) = 0x10' ' = 0x20' 'free(0x10)'
    expect_traced 'a = alloc 2;b = alloc 1;' 'realloc(0x0,1)malloc(2) = 0x10' 'malloc(1) = 0x20'
    expect_traced 'a = alloc 1;b = alloc 1;' 'realloc(0x0,1)malloc(1) = 0x10' ' = 0x20'
    expect_output interleave
    expect_traced 'a = alloc 6;b = alloc 1;' 'reallocarray(0x0,2,3) = 0x10' 'malloc(1) = 0x10' ' = 0x20'
    expect_traced 'a = alloc 3;' 'malloc(1)malloc(2)malloc(3) = 0x10' ' = 0x20' ' = 0x30'
    expect_output 'cannot be told apart are left out: 2,'
    expect_traced 'a = alloc 2;' 'malloc(1)malloc(2) = 0x10'
    expect_output 'log:1: note: a call whose result the log does not show'
}

test_mtrace_logs_a_release_late() {
    printf '%s\n' '= Start' '+ 0x10 0x1' '+ 0x10 0x2' '< 0x10' '> 0x20 0x3' '- 0x10' >log
    expect_steps log 'a = alloc 1;b = alloc 2;a = resize a 3;free b;'
    expect_output 'log:3: note: an address is handed out before its release'
}

test_a_parent_and_a_child() {
    hint='use --log-file=log.%p'
    printf '#include <stdlib.h>\n#include <unistd.h>\n#include <sys/wait.h>
int main(void) { fork(); for (int i = 0; i < 500; i++) free(malloc(8)); wait(0); }' >fork.c
    cc -fno-builtin -o fork fork.c
    valgrind --trace-malloc=yes --log-file=fork.log ./fork
    expect_status 2 heapproof import fork.log --script bad.hps
    expect_output "$hint"
    expect_refusal '--1-- malloc(8)--2-- malloc(8) = 0x10\n = 0x10\n' "$hint"
    expect_refusal '--1-- malloc(8)==2== HEAP SUMMARY:\n = 0x10\n' "$hint"
    expect_refusal '--00:00:00:00.1 1-- malloc(8) = 0x10\n--00:00:00:00.2 2-- free(0x10)\n' "$hint"
    expect_refusal '==2== Command: true\n\0\0\0--1-- free(0x0)\n--1-- free(0x0)\n' "$hint"
    expect_refusal '= Start\n+ 0x10 0x8\n= Start\n+ 0x10 0x8\n- 0x10\n' 'several processes'
    expect_refusal '= Start\n+ 0x10 0x9a0 0x8\n' 'if the program forks'
    # A child that only starts another program makes no call.
    printf '%s\n' '--1-- malloc(8) = 0x10' '--2-- REDIR: 0x1 (execve)' >log
    expect_steps log 'a = alloc 8;'
}

test_logs_that_are_cut_short() {
    expect_steps "$logs/cut-short.mtrace" 'a = alloc 43;free a;'
    expect_output 'cut-short.mtrace:4: note: the log is cut short'
    printf '%s\n' '= Start' '+ 0x10 0x2b' '@ a:[0x1] + 0x100 0x10' '< 0x10' '> 0x1 0x123' '- 0x100' >log
    expect_every_cut log
    printf -- '--7-- %s\n' 'malloc(12) = 0x4' 'calloc(3,8) = 0x40' 'realloc(0x4,0)free(0x4)' ' = 0' \
        'reallocarray(0x40,5,8) = 0x80' ' = 0x80' 'free(0x80)' >log
    expect_every_cut log
}

test_an_arena_that_is_too_small_gets_a_note() {
    printf '+ 0x10 0x80000000\n' >log
    expect_steps log 'a = alloc 0x80000000;'
    expect_output 'about 2147483680 bytes are live at the peak, and the largest arena has 1073741824'
    printf '+ 0x10 0x8\n' >log
    expect_status 0 heapproof import log --arena 1 --script steps.hps
    expect_output 'the arena has 1 byte,'
    expect_output '1 step, at most 1 block live, an arena of 1 byte'
    expect_steps log 'a = alloc 8;'
    expect_no_output note:
}

test_only_a_script_is_written_over() {
    echo '+ 0x10 0x8' >log
    cp "$logs/calls.c" my_heap.c
    printf '#define SIZE 8\n#pragma once\n' >sizes.h
    printf 'free beer\narena tickets\n' >notes
    printf 'arena 100\nint x;\n' >mixed.hps
    printf '\267\001\010\000\000\000' >input
    : >empty.c
    ln -s my_heap.c link.hps
    for file in my_heap.c sizes.h notes mixed.hps input empty.c link.hps; do
        expect_kept "$file" "$file exists and is not a script"
    done
    expect_status 2 heapproof import log --script new/../my_heap.c
    cmp my_heap.c "$logs/calls.c"
    ln log same
    expect_kept same 'written over the log'
    expect_status 2 heapproof import log --script new
    expect_output 'new is a folder'
    cp notes new/log.hps
    expect_status 2 heapproof import log --out new
    cmp notes new/log.hps

    for script in '' '# mine\narena 4096\npool 4\nb = next\n' 'a = alloc 1 # {\r\nlock a\r\n'; do
        printf '%b' "$script" >steps.hps
        expect_steps log 'a = alloc 8;'
    done
}

test_links_and_streams_are_written_through() {
    echo '+ 0x10 0x8' >log
    ln -s target.hps steps.hps
    expect_steps log 'a = alloc 8;'
    expect_steps log 'a = alloc 8;'
    [ -L steps.hps ] || fail 'the link is gone'
    # Through a link of our own, so that a fault cannot replace the system's.
    ln -s /dev/fd/1 output
    heapproof import log --script output | cmp - target.hps
    echo '# kept' >appended
    heapproof import log --script output >>appended
    echo '# kept' | cat - target.hps | cmp - appended
}

test_bad_logs_name_their_line() {
    expect_refusal '' 'bad.log:1: the log has no allocation'
    expect_refusal 'hello\n' 'bad.log:1: expected a log'
    expect_refusal '--1-- a\0b\n--1-- free(0x0)\n' 'bad.log:1: a NUL byte'
    expect_refusal '+ 0x10 0x8\n+ 0x10 0x8\n' 'bad.log:2: 0x10 is handed out while it is live'
    expect_refusal '+ 0x10 0x8\n< 0x10\n- 0x10\n' 'bad.log:3: '
    expect_refusal '+ 0x10 0x8\n@ ./a:[0x12] + 0x2\n- 0x10\n' 'bad.log:2: expected a number'
    expect_refusal '--1-- malloc(8) = 0x10\nhello\n' 'bad.log:2: '
    expect_refusal '--1-- malloc(8) = 0x10\n--2-- free(0x10)\n' 'several processes'
    expect_refusal '--1-- malloc(8)' 'bad.log:1: the log has no allocation: it is cut short'
    expect_refusal '--1-- malloc(8) = 0x10\n--1-- newalloc(8) = 0x20\n' 'bad.log:2: expected a call'
    expect_refusal '--1-- malloc(8) = 0x10\n--1-- free 0x10\n' 'bad.log:2: expected a call'
    expect_refusal '--1-- calloc(8) = 0x10\n' 'bad.log:1: expected a call with two arguments'
    expect_refusal '--1-- malloc(8) = 0x10 0x20\n' 'bad.log:1: expected the end of the line'
    expect_refusal '--1-- malloc(8) = 0x10\n--1--  = 0x20\n' 'bad.log:2: expected a call before'
    expect_refusal '--1-- malloc(8) = 0x10\n**1** byefree(0x10)\n' 'bad.log:2: a message seems to run'
    truncate -s 300M huge.log
    expect_status 2 heapproof import huge.log --script bad.hps
    expect_output 'limit of 256 MiB'
}

run_cases
