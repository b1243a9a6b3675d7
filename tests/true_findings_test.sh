#!/bin/sh
# What a finding shows is what happened, and the harness causes none itself.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

test_a_block_that_is_longer_than_its_memory_from_malloc() {
    expect_status 1 heapproof fuzz "$cases/short_backing.c" --out out
    expect_json out/results.json '.findings[0] | .rule == "bounds" and .step == 1'
    build_as_told out/findings/*.c
    expect_status 1 ./a.out
    expect_output 'FAILED bounds'
}

test_largest_means_the_same_calls_in_every_build() {
    script 'a = alloc largest'
    echo 'char ballast[3 << 20];' >ballast.c
    for more in '' ballast.c; do
        expect_status 0 heapproof replay "$cases/own_section.c" $more --script steps.hps --trace --out out
        grep 'requests: 32768, ' .output >"requests$more"
    done
    cmp requests requestsballast.c
}

# A heap of one spare block, which reading the statistics puts out of reach.
forgetful() {
    adapter '.allocate = reuse, .release = keep, .statistics = forget, .promises = HP_REUSES_FREED' "
        static char *spare, *sizes[2];
        static void *reuse(void *heap, size_t bytes) {
            char *block = spare && bytes <= *(unsigned char *)(spare - 1) ? spare : NULL;
            if (block) return spare = NULL, block;
            if (bytes > 255 || !(block = bump(heap, bytes + 1))) return NULL;
            return *block = (char)bytes, block + 1; }
        static void keep(void *heap, void *block) { spare = $1; }
        static void forget(void *heap, struct hp_statistics *now) { $2; }"
    script 'arena 16' 'a = alloc 15' 'free a' 'b = alloc 15'
}

test_the_harness_reading_statistics_causes_no_finding() {
    forgetful block 'spare = NULL'
    replays 0
    forgetful NULL 'spare = NULL'
    replays 1
    expect_json out/results.json '.findings[0].rule == "reuse"'
}

test_a_call_that_is_switched_off_is_not_made() {
    forgetful block 'abort()'
    replays 0 --off statistics
    forgetful block 'if (spare) abort()'
    replays 1
    expect_output 'it takes the calls of statistics'
}

# absorbing CHANGE: a refused resize does this to the bytes in use.
absorbing() {
    adapter '.resize = absorb, .statistics = count, .promises = HP_EXACT_STATISTICS' "
        static void *absorb(void *heap, void *block, size_t bytes) { next $1; return NULL; }
        static void count(void *heap, struct hp_statistics *now) {
            now->used_bytes = (size_t)(next - (char *)heap); }"
    sed -i 's/^\(static void release.*\){}/\1{ next = heap; }/; s/\.allocate = bump/.allocate = padded/
        s/^static void release/static void *padded(void *heap, size_t bytes) { return bump(heap, bytes + 8); }\n&/' adapter.c
    script 'a = alloc 16' 'a = resize a 100000'
}

test_a_refused_resize_may_have_taken_in_a_neighbour() {
    absorbing '+= 8'
    replays 0
    absorbing '-= 8'
    replays 1
    expect_output 'a refusal leaves the live blocks what they had'
}

test_requests_that_matter_become_steps() {
    adapter '.allocate = moody' 'static void *moody(void *heap, size_t bytes) {
        static int refusals;
        if (bytes > 700 && bytes <= 1024) return refusals++, NULL;
        if (refusals > 2 && bytes == 3) abort();
        return bytes <= 700 && bytes > 3 ? heap : NULL; }'
    script 'arena 1024' 'a = alloc largest' 'b = alloc 3'
    replays 1
    expect_output 'requests: 512 served and released, 768, '
    replays 1 --shrink
    cp "out/$(jq -r '.findings[0].script' out/results.json)" steps.hps
    ! grep -q '^[a-z].*largest' steps.hps || fail "$(cat steps.hps)"
    replays 1
    expect_json out/results.json '.findings[0].step == 4'
}

test_the_true_cause_of_a_bad_access() {
    adapter '.allocate = wild' 'static void *wild(void *heap, size_t bytes) {
        if (bytes == 1) *(volatile long *)(end - 4) = 0;
        if (bytes == 2) memset(end - 4, 0, 100);
        if (bytes > 2) memset(next, 0, bytes);
        return NULL; }'
    while read -r size cause; do
        script 'arena 4100' "a = alloc $size"
        replays 1
        expect_output "$cause"
        expect_json out/results.json '.findings[0] | .property == "safety" and .location.line > 0 and
            (.rule | test("stray-access|memory-error"))'
    done <<'END'
1 a write of 8 bytes at offset 4096, which runs past the end of the arena
2 a write of 100 bytes at offset 4096, which runs past the end of the arena
0x10000000000 a memset of 1099511627776 bytes to offset 0
0x600000000000 a memset of 105553116266496 bytes to offset 0
max-7 a length of -8
END
}

test_an_assertion_on_a_double_free_is_not_on_a_legal_call() {
    adapter '.release = once, .promises = HP_DETECTS_DOUBLE_FREE' '
        static void once(void *heap, void *block) {
            static void *last;
            if (block == last) hp_report_failure("twice");
            last = block; }'
    script 'a = alloc 1' 'free a' 'free a'
    replays 1
    expect_output 'An illegal release stopped the program'
    expect_no_output 'on a legal call'
}

test_locations_are_in_the_allocator_and_have_its_names() {
    cat >heap.c <<'END'
#include <stddef.h>
void fail(void);
static _Alignas(8) char pool[64];

void *malloc(size_t bytes)
{
    if (bytes == 3)
        fail();
    return pool;
}
END
    adapter '.allocate = take' 'void fail(void) { hp_report_failure("three"); }
        static void *take(void *heap, size_t bytes) { return bytes < 64 ? malloc(bytes) : NULL; }'
    script 'a = alloc 3'
    replays 1 heap.c
    expect_output 'at:       heap.c:8 in malloc'
    script 'a = alloc 1' 'b = alloc 1'
    replays 1 heap.c
    expect_output 'at:       heap.c:5 in malloc, which the call went to'
    expect_no_output hp_subject
}

test_the_program_links_beside_a_main_and_stops_in_a_debugger() {
    adapter '.allocate = same' 'int main(void) { return 0; }
        static void *same(void *heap, size_t bytes) { return bytes == 5 ? *(void **)end : heap; }'
    for steps in 'b = alloc 1:in main' 'b = alloc 5:in same'; do
        rm -rf out
        script 'a = alloc 1' "${steps%:*}"
        replays 1
        build_as_told out/findings/*.c
        expect_status 1 ./a.out
        expect_status 0 gdb -batch -ex run -ex backtrace ./a.out
        expect_output SIGTRAP
        sed -n '/SIGTRAP/,$p' .output | grep -q "${steps#*:}" || fail 'the stack lacks the place'
    done
    expect_status 0 gdb -batch -ex 'break same' -ex run -ex 'info line' -ex 'p (int)alarm(0)' ./a.out
    # shellcheck disable=SC2016 # gdb's name for its first value
    expect_output '$1 = 0'
}

test_a_sized_call_is_told_its_own_block_of_two_at_one_address() {
    adapter '.resize = resize' 'static void *resize(void *heap, void *block, size_t bytes) {
        if (hp_requested(block) != 0)
            abort();
        return bump(heap, bytes);
    }'
    script 'a = alloc 0' 'b = alloc 8' 'a = resize a 9'
    replays 0
}

test_chunks_from_malloc_are_aligned_alike_in_every_process() {
    cat >adapter.c <<'END'
#include <heapproof.h>
#include <stdint.h>
#include <stdlib.h>
static char *start, *next;
static void *init(void *arena, size_t bytes) { return start = next = realloc(calloc(3, 8), 300); }
static void *aligned(void *heap, size_t alignment, size_t bytes) {
    size_t gap = -(uintptr_t)(next - (WRONG ? (uintptr_t)start : 0)) % alignment, left = start + 300 - next;
    return gap <= left && bytes <= left - gap ? (next += gap + bytes) - bytes : NULL;
}
static void *allocate(void *heap, size_t bytes) { return aligned(heap, 1, bytes); }
static void destroy(void *heap) { free(heap); }
const struct hp_adapter hp_adapter = {.name = "chunk", .alignment = 1, .init = init,
    .allocate = allocate, .allocate_aligned = aligned, .destroy = destroy,
    .promises = HP_RETURNS_BACKING, .traits = HP_HOST_MEMORY | HP_NEVER_RELEASES};
END
    expect_status 0 heapproof fuzz adapter.c --time 1 --out out -- -DWRONG=0
    script 'a = aligned 32 1'
    replays 1 -- -DWRONG=1
    build_as_told out/findings/*.c
    expect_status 1 ./a.out
    expect_output 'FAILED alignment'
}

run_cases
