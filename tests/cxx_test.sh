#!/bin/sh
# Allocators written in C++, alone or with C.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

test_location_is_demangled_and_in_the_allocator() {
    cp "$root"/tests/fixtures/cxx/* .
    script 'arena 256' 'a = alloc 8'
    expect_status 1 heapproof replay pool.cpp adapter.cpp fits.c --script steps.hps --out out \
        -- -DOVERRUN
    expect_output 'pool.cpp:10 in pools::Bump::take(unsigned long)'
}

test_mixed_sources_get_their_own_flags_in_every_build() {
    cp "$root"/tests/fixtures/cxx/* .
    printf '%s\n' '#if __cplusplus != 202002L && __STDC_VERSION__ != 199901L' '#error' '#endif' \
        >standard.h
    expect_status 0 heapproof fuzz pool.cpp adapter.cpp fits.c --engine both --time 1 --out out \
        -- -std=c++20 -std=c99 -stdlib=libstdc++ -fno-rtti -include standard.h
    expect_no_output 'no sanitizer'
    expect_json out/results.json 'all(.campaigns[].coverage.missed[]; .file != "pool.cpp")'
    [ "$(sed -n 's|^SF:.*/||p' out/coverage/pool.lcov | sort | xargs)" = \
        'adapter.cpp fits.c pool.cpp pool.hpp' ] || fail "$(grep ^SF: out/coverage/pool.lcov)"
}

test_library_is_named_if_it_is_the_allocator() {
    script 'arena 256' 'a = alloc 8'
    expect_status 0 heapproof replay "$root/tests/fixtures/cxx/pmr.cpp" --script steps.hps --out out
    expect_output 'libstdc++.so has no sanitizer'
}

test_advice_on_linkage() {
    adapter '' 'int in_cxx(int); int in_c(int n) { return n; } int (*used)(int) = in_cxx;'
    script 'a = alloc 8'
    echo 'int in_cxx(int n) { return n; }' >other.cc
    replays 2 other.cc
    expect_output 'declare it there as extern "C"'
    echo 'int in_c(int); extern "C" int in_cxx(int n) { return in_c(n); }' >other.cc
    replays 2 other.cc
    expect_output "in_c(int)'"
    expect_output 'around the #include'
}

test_advice_on_a_cxx_header_in_c() {
    script 'a = alloc 8'
    for code in '#include <cstddef>' 'namespace pools {}' 'extern "C" { int f(void); }'; do
        adapter '' "$code"
        replays 2
        expect_output 'the ending .cpp'
    done
}

run_cases
