#!/bin/sh
# The handle heap's lock hooks are enough for two threads, and are needed.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

test_lock_hooks_keep_threads_apart() {
    clang -g -fsanitize=thread -pthread -I"$root/alloc" -o threads \
        "$root/tests/fixtures/handle_threads.c" "$root"/alloc/handle_*.c
    export TSAN_OPTIONS=halt_on_error=1:symbolize=0
    expect_status 0 ./threads
    expect_status 66 ./threads without-hooks
    expect_output 'data race'
}

run_cases
