#!/bin/sh
# The real contracts fail on planted faults, and a proof alone does not verify.
# shellcheck source=tests/prove_lib.sh
. "$(dirname "$0")/prove_lib.sh"

# breaks NAME FUNCTION CLAUSE FILE OLD NEW: with that change, that very clause is no longer proved.
breaks() {
    plant "alloc/$4" "$5" "$6"
    prove 1 "$1" --function "$2" --goal "$3" --timeout 2
    expect_results "any(.proofs[0].problems[]; .rule == \"unproved\" and .clause == \"$3\")"
}

test_a_fault_in_the_pascal_heap_fails_its_proof() {
    prove 0 pascal --function close_gap --goal merged
    breaks pascal close_gap merged pascal_heap.c 'return start - below;' 'return start;'
    expect_output 'close_gap: unproved:'
}

test_a_run_tried_out_of_turn() {
    breaks handle first_run first handle_room.h 'if (top != request.home && has_room' \
        'if (top != request.home && may_purge && has_room'
}

test_one_piece_too_many_purged() {
    breaks handle purge_run needed handle_room.h 'room < words; handle++' 'room <= words; handle++'
}

test_a_walker_that_overlooks_a_mark() {
    breaks handle check_entry rejects handle_walker.h '? 1 : 2 * HANDLE_PURGEABLE' \
        '? 2 : 2 * HANDLE_PURGEABLE'
}

test_a_listing_that_writes_past_its_last_entry() {
    breaks temp list_slots rest_kept temp_pool.c 'if (is_marked(marks, index) != wanted)' \
        'if (found < room) slots[found] = NULL; if (is_marked(marks, index) != wanted)'
}

test_a_move_that_spoils_the_order_of_the_list() {
    copy='block_from(&heap->tags, result.block), block);'
    breaks pascal move_block order_kept pascal_heap.c "$copy" "$copy return result;"
    breaks ring move_block order_kept ring_heap.c "$copy" \
        "$copy release(heap, block); heap->anchor = 0; return result;"
}

test_a_resized_piece_that_is_not_last() {
    breaks handle resize_at_home last handle_moves.h 'place_piece(heap, handle, level - entry.words,' \
        'place_piece(heap, handle, entry.start,'
}

test_a_slot_finalised_out_of_turn() {
    body=' index < pool->count; index++) {
        //@ ghost Due'
    breaks temp finalise_unmarked in_turn temp_pool.c "index = 0;$body" "index = 1;$body"
}

test_a_proof_alone_does_not_verify() {
    toy # which has nothing to fuzz
    expect_status 2 heapproof verify --time 1 --out out
    expect_results '.verdict == "incomplete" and .proofs[0].status == "passed"'
}

run_cases
