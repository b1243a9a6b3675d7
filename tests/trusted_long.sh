#!/bin/sh
# Negative proofs: where a line of proofs/trusted.txt is in force, something false stays unproved.
# A contradictory callback or definition would prove it.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

# absurd 'SUBJECT...' FUNCTION FILE TEXT CLAIM: puts the claim after the text.
absurd() {
    plant "$3" "$4" "$4 /*@ check absurd: $5; */"
    echo "$1" | tr ' ' '\n' >>subjects
    echo "$2" >>functions
}

# defined 'SUBJECT...' ALLOCATOR FUNCTION CLAIM [TYPE]: the claim is about `int n` and `TYPE *p`.
defined() {
    add "proofs/$2_client.c" "/*@ assigns \\nothing; ensures absurd: $4; */" "void $3(int n, ${5:-void} *p) {}"
    echo "$1" | tr ' ' '\n' >>subjects
    echo "$3" >>functions
}

# scanned BUILTIN FUNCTION: a caller of the function for which the builtin stands in.
scanned() {
    add proofs/bins_client.c '#include "bins_scan.h"' \
        '/*@ requires some: bits != 0; assigns \nothing; ensures absurd: \result < 31; */' \
        "uint32_t after_$2(uint32_t bits) { return $2(bits); }"
    echo "$1" >>subjects
    echo "after_$2" >>functions
}

test_nothing_false_follows_from_a_trusted_line() {
    copy_tree "$root"
    absurd 'tag_any_misuse_handler report_misuse' report_misuse alloc/tag_blocks.h \
        'status, pointer);' 'heap->on_misuse == \null || status < TAG_WILD_POINTER'
    absurd 'pascal_any_growth_hook ask_hook' ask_hook alloc/pascal_heap.c \
        'words * TAG_WORD_BYTES);' 'granted == 0'
    absurd 'ring_any_lock_hook enter' enter alloc/ring_heap.c \
        'heap->lock(heap->lock_context);' 'heap->lock == \null'
    absurd 'ring_any_unlock_hook leave' leave alloc/ring_heap.c \
        'heap->unlock(heap->lock_context);' 'heap->unlock == \null'
    absurd 'handle_any_lock_hook begin_call' begin_call alloc/handle_heap.c \
        'heap->lock(heap->lock_context);' 'heap->lock == \null'
    absurd 'handle_any_unlock_hook end_call' end_call alloc/handle_heap.c \
        'heap->unlock(heap->lock_context);' 'heap->unlock == \null'
    absurd 'bins_any_lock_hook lock_heap' lock_heap alloc/bins_hooks.h \
        'heap->hooks->lock(heap->hooks->context);' '\false'
    absurd 'bins_any_unlock_hook unlock_heap' unlock_heap alloc/bins_hooks.h \
        'heap->hooks->unlock(heap->hooks->context);' '!has_lock(heap)'
    absurd 'bins_any_misuse_handler tell_misuse' tell_misuse alloc/bins_hooks.h \
        'status, pointer);' 'Misuses == \at(Misuses, Pre)'
    absurd 'temp_any_search is_reachable' is_reachable alloc/temp_pool.c \
        'pool->search_context, slot);' '\false'
    absurd 'temp_any_finaliser finalise_unmarked' finalise_unmarked alloc/temp_pool.c \
        'pool->finaliser_context, pool->addresses[index]);' '\false'
    absurd cells_from handle_init alloc/handle_heap.c \
        'heap->cells = cells_from(arena, skip);' '\valid(heap->cells + 2 * words + 2)'
    absurd pointer_to result_with alloc/tag_words.h \
        'block + 2), TAG_OK};' 'block == 2'
    add proofs/ring_client.c '#include "tag_tallies.h"'
    defined 'free_count free_offsets' ring tag_sums 'free_count(n, 1) + free_offsets(n, 1) < 0'
    defined 'purgeable_words handles_up_to words_under' handle handle_sums \
        'purgeable_words(n, 0, 9, 0) + handles_up_to(n) + words_under(n, 9) < 0'
    defined tally temp temp_sum 'tally(p, 1, n) < 0' temp_mark_cell
    add proofs/bins_client.c '#include "bins_walks.h"'
    defined 'tiles_below waiting_below' bins bins_sums 'tiles_below(n) + waiting_below(n, 0) < 0'
    scanned __builtin_ctz lowest_bit
    scanned __builtin_clz highest_bit

    ! awk '/^[a-z_]/ { print $1 }' "$root/proofs/trusted.txt" | grep -vxFf subjects ||
        fail 'that trusted line has no negative proof'
    # shellcheck disable=SC2046 # a list of options
    prove 1 ring pascal handle temp bins --goal absurd --timeout 3 $(sed 's/^/--function /' functions)
    jq -r '.proofs[].problems[] | select(.rule == "unproved" and .clause == "absurd") | .function' \
        out/results.json | sort -u >unproved
    sort functions | diff - unproved
}

run_cases
