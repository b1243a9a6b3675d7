#!/bin/sh
# A pass means that something was checked.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

# expect_overlap CFLAGS...: in own_section.c, which shows it only if its variables are restored.
expect_overlap() {
    expect_status 1 heapproof fuzz "$cases/own_section.c" --fresh --seed 1 --out out -- "$@"
    expect_json out/results.json '.findings[0].rule == "overlap"'
}

test_variables_are_restored_in_any_section() {
    expect_overlap
    expect_overlap '-DPLACED=__attribute__((section(".no init")))' -fuse-ld=gold
    expect_overlap -DPLACED= -fdata-sections -Wl,--sort-section=alignment,--gc-sections
    expect_overlap -DPLACED=_Thread_local
}

test_a_pool_and_a_function_far_from_the_rest() {
    cat >far.c <<'END'
#include <heapproof.h>
static __attribute__((section("sdram"))) _Alignas(8) char pool[4096];
static size_t used;
static __attribute__((section(".ramfunc"), noinline)) void *take(size_t bytes) {
    if (bytes == 77) hp_report_failure("77");
    return bytes <= sizeof pool + SLACK - used ? pool + (used += bytes) - bytes : NULL;
}
static void *allocate(void *heap, size_t bytes) { return take(bytes); }
static void release(void *heap, void *block) {}
const struct hp_adapter hp_adapter = {"far", 1, 0, 0, allocate, release, .traits = HP_STATIC_MEMORY};
END
    far=-Wl,--section-start=sdram=0x20000000
    script 'a = alloc 4096'
    expect_status 0 heapproof replay far.c --script steps.hps --out out -- -DSLACK=0 $far
    echo 'a = alloc 77' >asserts.hps
    script 'a = alloc 4100'
    expect_status 1 heapproof replay far.c --script ./*.hps --out out -- -DSLACK=8 $far
    expect_json out/results.json '[.findings[] | [.rule, .location.function]] | sort ==
        [["assertion", "take"], ["bounds", "allocate"]]'
}

test_inputs_that_depend_on_earlier_ones() {
    echo 'static int calls; int count(void) { return ++calls; }' >count.c
    cc -shared -fPIC -o libcount.so count.c
    tiring='int count(void);
        static void *tiring(void *heap, size_t bytes) {
            return count() > 3000 && bytes % 2 ? NULL : bump(heap, bytes); }'
    adapter '.allocate = tiring, .off = "churn,fill"' "$tiring"
    for engine in libfuzzer afl; do
        expect_status 2 heapproof fuzz adapter.c --engine $engine --out out -- "$PWD/libcount.so"
        expect_output 'its inputs are not repeatable'
        expect_output HP_FRESH_PROCESS
    done
    expect_status 0 heapproof fuzz adapter.c --off repeatability --time 1 --out out -- "$PWD/libcount.so"
    expect_json out/results.json '.campaigns[0].uninstrumented == ["libcount.so"]'
    adapter '.allocate = tiring, .off = "churn,fill", .traits = HP_FRESH_PROCESS' "$tiring"
    expect_status 0 heapproof fuzz adapter.c --time 1 --fresh --out out -- "$PWD/libcount.so"
    expect_json out/results.json '.campaigns[0] | .off == ["churn", "fill"] and .coverage.lines.hit > 0'
}

test_a_failure_that_a_fresh_process_does_not_show() {
    adapter '.allocate = aging, .off = "churn,fill"' '
        static void *aging(void *heap, size_t bytes) {
            if (random() == 1804289383 + 0L) setenv("AGE", "", 1);
            else if (random() % 50000 == 0 && getenv("AGE")) abort();
            return bump(heap, bytes); }'
    expect_trouble 'but not in a fresh process'
    expect_output 'a call to abort()'
}

test_a_heap_that_almost_never_serves() {
    # It has no branch by which the search could learn what it serves.
    adapter '.allocate = rarely' 'static void *rarely(void *heap, size_t bytes) {
        size_t room = (size_t)end - (size_t)next, hash = (bytes * 31 + room) * 0x9E3779B97F4A7C15;
        end = next;
        return (void *)((size_t)next & -(size_t)((bytes - 1 < room) & (hash >> 57 == 1))); }'
    expect_trouble 'almost never served'
}

test_a_replay_that_checks_nothing() {
    cp "$cases/layers.c" adapter.c
    quiet='-- -fno-sanitize=null,object-size'
    # shellcheck disable=SC2086 # two words
    {
        script 'arena 200000' 'a = alloc 8'
        replays 2 $quiet
        expect_output 'import --arena'
        script 'arena 8' 'a = alloc 1'
        replays 2 $quiet
        expect_output 'serves nothing in this arena'
        script '# nothing'
        replays 2 $quiet
        script 'a = alloc 0'
        replays 2 --off zero-sizes $quiet
        expect_output 'every step was skipped'
        script 'a = alloc 100000'
        replays 0 $quiet
        script 'arena 200000'
        replays 0 $quiet
    }
}

test_code_without_instrumentation_is_named() {
    cat >heap.c <<'END'
#include <stddef.h>
static char *next, *end;
void setup(char *arena, size_t bytes) { next = arena, end = arena + bytes; }
void *malloc(size_t bytes) {
    *(volatile char *)end;
    return bytes <= (size_t)(end - next) ? (next += bytes) - bytes : NULL;
}
END
    cc -c -fno-builtin heap.c
    ar rcs libheap.a heap.o
    adapter '.init = start, .allocate = take' 'void setup(char *, size_t);
        static void *start(void *arena, size_t bytes) { setup(arena, bytes); return arena; }
        static void *take(void *heap, size_t bytes) { return malloc(bytes); }'
    expect_status 0 heapproof fuzz adapter.c --time 1 --out out -- -L. -lheap
    expect_output 'libheap.a(heap.o) has no sanitizer and no coverage'
    expect_status 0 cat out/summary.md
    expect_output 'no sanitizer and no coverage: ./libheap.a(heap.o)'
    expect_output '| bump | partly checked |'
    script 'a = alloc 1'
    replays 0 -- heap.o
    expect_json out/results.json '.campaigns[0].uninstrumented == ["heap.o"]'
    replays 0 heap.c -- -fno-sanitize=address
    expect_json out/results.json '.campaigns[0].unsanitized == ["adapter.c", "heap.c"]'
    replays 1 heap.c
    clang -flto -fno-builtin -c heap.c
    replays 0 -- heap.o -flto
}

# faulty STATEMENT [FIELDS]: an allocator that does this for a request of 77 bytes.
faulty() {
    adapter ".allocate = faulty, ${2:-}" "static void *faulty(void *heap, size_t bytes) {
        if (bytes == 77) { $1; }
        return bump(heap, bytes); }"
}

test_a_known_script_is_known_for_what_it_broke() {
    faulty 'abort()'
    script 'arena 4096' 'a = alloc 77'
    replays 1
    mv out/findings known
    expect_status 0 heapproof fuzz adapter.c --known known --time 1 --out out
    faulty 'hp_report_failure("something else")'
    expect_status 1 heapproof fuzz adapter.c --known known --time 1 --out out
    faulty 'return end'
    expect_status 1 heapproof fuzz adapter.c --known known --time 1 --out out
    expect_json out/results.json '.findings[0] | .rule == "bounds" and (.known | not)'
    faulty '' '.init = large'
    sed -i 's/^static void release/static void *large(void *arena, size_t bytes) {\
        return bytes == 4096 ? NULL : init(arena, bytes); }\n&/' adapter.c
    expect_status 0 heapproof fuzz adapter.c --known known --time 1 --out out
    expect_output 'was not seen: the allocator declines this arena'
}

test_known_undefined_behaviour_excuses_no_other() {
    faulty 'volatile int bits = 32; bits = 1 << bits'
    script 'a = alloc 77'
    replays 1
    cp -R out/findings known
    mv out baseline
    faulty 'volatile int bits = 32; bits = 1 << bits; bits = 32; bits = 1 << bits'
    expect_status 1 heapproof fuzz adapter.c --known known --time 1 --out out
    expect_json out/results.json '[.findings[].known] | sort == [false, true]'
    replays 1
    expect_status 1 heapproof report out --baseline baseline --out compared
    expect_json compared/results.json '[.changes[].kind] | sort == ["known finding", "new finding"]'
}

test_a_known_finding_in_every_release_leaves_too_little() {
    adapter '.release = dies' 'static void dies(void *heap, void *block) { abort(); }'
    script 'a = alloc 1' 'free a'
    expect_status 2 heapproof fuzz adapter.c --known steps.hps --time 1 --out out
}

run_cases
