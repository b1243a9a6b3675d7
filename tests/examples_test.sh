#!/bin/sh
# The examples check their own results. Each examples/NAME_*.c is built with allocator NAME alone.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

test_programs() {
    for example in "$root"/examples/*_*.c; do
        name=$(basename "$example")
        libraries=$(sed -n '1s|^// pkg-config:||p' "$example" | xargs -r pkg-config --libs)
        # shellcheck disable=SC2086 # a list of flags
        cc -g -no-pie -fsanitize=address,undefined -fno-sanitize-recover=all -I"$root/alloc" -o example \
            "$example" "$root/alloc/${name%%_*}"_*.c $libraries
        expect_status 0 ./example
        expect_output ' '
    done
}

# expect_clean ADAPTER LIBRARY
expect_clean() {
    expect_status 0 heapproof fuzz "$root/examples/adapters/$1.c" --time 2 --seed 1 --out out -- "$2"
    expect_json out/results.json '.campaigns[0] | .memory == "host" and .served > 100 and .refused > 0'
}

test_glibc() { expect_clean glibc -ldl; }
test_mimalloc() { expect_clean mimalloc -lmimalloc; }
test_jemalloc() { expect_clean jemalloc -ljemalloc; }

test_pmr() {
    expect_status 0 heapproof fuzz "$root/examples/adapters/pmr.cpp" --time 2 --seed 1 --out out
    expect_json out/results.json '.campaigns[0] | .operations.setting > 0 and .served > 100'
}

# The fault is in 2.0.9. With a later mimalloc, the README's steps must pass.
test_the_fault_that_the_readme_shows() {
    set -- "$root/examples/adapters/mimalloc.c" --out out -- -lmimalloc -DUSUAL_CALL
    if [ "$(echo MI_MALLOC_VERSION | cc -E -P -include mimalloc.h - | tail -n 1)" -gt 209 ]; then
        printf '%s\n' 'arena 1024' 'a = aligned 256 256' >steps.hps
        expect_status 0 heapproof replay --script steps.hps "$@"
        return
    fi
    expect_status 1 heapproof fuzz --seed 1 "$@"
    expect_output 'mimalloc: A block is misaligned [alignment]'
}

run_cases
