#!/bin/sh
# The lock hooks are enough for two threads, and are needed.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# At fixed addresses where that is allowed: ThreadSanitizer cannot start under the widest
# randomisation.
run_threads() {
    if setarch -R true; then
        set -- setarch -R ./threads "$@"
    else
        set -- ./threads "$@"
    fi
    TSAN_OPTIONS=halt_on_error=1:symbolize=0 timeout 60 "$@"
}

expect_hooks_keep_threads_apart() {
    clang -g -O1 -D_GNU_SOURCE -fsanitize=thread -no-pie -I"$root/alloc" -o threads \
        "$root/tests/fixtures/$1_threads.c" "$root/alloc/$1"_*.c
    expect_status 0 run_threads
    expect_status 66 run_threads without-hooks
    expect_output 'data race'
}

test_ring_heap() { expect_hooks_keep_threads_apart ring; }
test_handle_heap() { expect_hooks_keep_threads_apart handle; }
test_bins_heap() { expect_hooks_keep_threads_apart bins; }

run_cases
