#!/bin/sh
# heapproof export, on an emulated Cortex-M3; and what `report` makes of the board's log.
# shellcheck disable=SC2016 # the messages have backquotes
# shellcheck source=tests/board_lib.sh
. "$(dirname "$0")/board_lib.sh"

slots=$root/tests/fixtures/board/slots.c

# Several cases link this one object, which was made with no sight of any allocator.
use_three_scripts() {
    if [ ! -f "$scratch_root/three/board.o" ]; then
        mkdir -p "$scratch_root/three"
        (
            cd "$scratch_root/three"
            printf 'arena 1024\na = take 8\nb = alloc 8\nc = alloc max\nfree b\n' >first.hps
            printf '# Every slot.\r\narena 1024 offset 1\r\na = alloc 32\r\nfill 32\r\n' >full.hps
            printf 'arena 2048 offset 4000 dirt random\nchurn 6 32\n' >last.hps
            heapproof export --script first.hps full.hps last.hps --ram 50K --flash 69K
            compile_export -Os
        )
    fi
    cp "$scratch_root"/three/* .
}

test_the_built_in_allocators_pass() {
    for name in $(built_in_names); do
        # What the command allows for the code and the names, and then the scripts as they are here.
        expect_status 2 heapproof export "$name" --flash 1
        flash=$(sed -n 's/.*at least \([0-9]*\)K/\1/p' .output)
        flash=$((flash + $(cat "$root/corpus/$name"/* | wc -c) / 1024 + 1))
        expect_status 0 heapproof export "$name" --partial --flash "${flash}K"
        expect_no_output 'will not run'
        compile_export -Os
        expect_to_fit 256 "$flash"
        run_board
        expect_report 0
        expect_json out/results.json ".campaigns[0] | .target == \"$name\" and .bits == 32 and
            .steps > 400 and .served > 50 and any(.checks[]; .rule == \"model-result\") and
            all(.scripts[]; .status != \"not run\" or (.cause | test(\"schedule\")))"
    done
}

test_a_fault_in_a_built_in_allocator_is_held_against_its_model() {
    plant alloc/temp_pool.c 'stack->depth < count)' 'stack->depth + 1 < count)'
    printf 'arena 4096\nrelease 1\n' >release.hps
    heapproof export temp --script release.hps
    compile_export
    run_board
    expect_report 1
    expect_output '[model-status] at step 1'
}

test_an_allocator_with_variables_passes_in_the_stated_memory() {
    use_three_scripts
    expect_to_fit 50 69
    for flag in -DSOUND -DOWN_MEMORY; do
        run_board "$slots" "$flag"
        expect_report 0
        expect_output 'of 3 scripts, 3 passed'
    done
    expect_json out/results.json '.campaigns[0].memory == "static"'
    grep -q '^| slots | partly checked | replayed' out/summary.md || fail 'safety counts as checked'
    grep -q 'cannot check: memory-error, stray-access, undefined-behaviour' out/summary.md ||
        fail 'the report does not say what a board leaves out'
}

test_a_fault_that_shows_only_on_the_board_is_caught() {
    use_three_scripts
    expect_status 0 heapproof replay "$slots" --script full.hps --out host -- -DLINK=char
    run_board "$slots" -DLINK=char
    expect_report 1
    expect_output 'full.hps:4: slots: A block does not lie in the arena [bounds] at step 2, `fill 32`'
    expect_output 'seen:     32 bytes at offset 8160'
    expect_script first.hps passed
    expect_script full.hps failed
    expect_script last.hps passed
    # The host cannot say that it is mended.
    expect_status 1 heapproof report host --baseline out --out compared
    expect_output 'not seen: slots'
    # Its script shows it again.
    heapproof export --script out/findings
    compile_export
    run_board "$slots" -DLINK=char
    expect_report 1
    expect_output '[bounds] at step 2'
}

test_a_hard_fault_in_assembly_is_a_finding() {
    use_three_scripts
    run_board "$slots" -DSTAMPS
    expect_report 1
    expect_output 'full.hps:3: slots: The allocator crashed [crash] at step 1'
    expect_script last.hps 'not run'
}

test_a_hang_is_named_and_does_not_pass() {
    use_three_scripts
    link_board "$slots" -DHANGS
    become_board &
    board=$!
    wait_until grep -qs 'free b|.*|$' board.log
    kill "$board"
    wait "$board" || :
    expect_report 2
    expect_output 'in first.hps at step 4, `free b`: the log ends'
    expect_script first.hps incomplete
    expect_script full.hps 'not run'
}

test_ranges_that_cannot_restore_the_state_are_refused() {
    use_three_scripts
    run_board "$slots" -DOUTSIDE
    expect_report 2
    expect_output 'two different answers'
    startup=startup.c
    sed 's/{{data_start, data_end}, /{/' "$root/examples/board/mps2.c" >startup.c
    run_board "$slots"
    expect_report 2
    expect_output 'must hold the .data and the .bss'
    sed 's/{{data_start, /{{(char *)0x20000000, /' "$root/examples/board/mps2.c" >startup.c
    run_board "$slots"
    expect_report 2
    expect_output 'must leave out the stack'
}

test_only_a_whole_log_passes() {
    use_three_scripts
    run_board "$slots"
    { printf '\000\377boot\n' && sed 's/.*/[12:00:01.5] & \r\nother output\r/' board.log; } >noisy.log
    expect_report 0 noisy.log
    iconv -t UTF-16 board.log >wide.log
    expect_report 0 wide.log
    step=$(grep -n -m 1 'fill 32' board.log | cut -d: -f1)
    for edit in "$step,\$d" "${step}d" "${step}s/32/33/" "$((step - 1))p"; do
        sed "$edit" board.log >bad.log
        expect_report 2 bad.log
        expect_output 'in full.hps at step 1, `a = alloc 32`'
    done
    for edit in 1d "\$d" d; do
        sed "$edit" board.log >bad.log
        expect_report 2 bad.log
    done
    expect_json out/results.json '.verdict == "incomplete"'
    head -n "$step" board.log | cat - board.log >reset.log
    expect_report 2 reset.log
    expect_output 'in full.hps at step 2, `fill 32`: the board started again'
    # Nor can a failure be edited into a pass, or hide behind one.
    mv board.log good.log
    run_board "$slots" -DLINK=char
    sed '/|finding|/d; s/|failed|/|passed|/; s/|end|1|/|end|0|/' board.log >bad.log
    expect_report 2 bad.log
    cat good.log board.log good.log >three.log
    expect_report 1 three.log
}

test_scripts_that_cannot_run_are_named_and_counted() {
    mkdir scripts
    printf 'arena 1024\na = alloc 8\n' >scripts/small.hps
    printf 'arena 100000\na = alloc 8\n' >scripts/large.hps
    printf 'arena 1024\ninterrupt 1 1\na = alloc 8\n' >scripts/race.hps
    { echo 'arena 1024' && yes 'thin 1' | head -n 400; } >scripts/many.hps
    { echo 'arena 1024' && yes 'thin 1' | head -n 4000; } >scripts/long.hps
    # An engine's input, which is `arena 1024` and `a = take 8`.
    printf '\267\001\200\010\000\000\000\100\000\010\000' >scripts/input
    odd=$(printf 'a"b\\??)|@hp|%%s*$(x)\303\251\n#error.hps')
    cp scripts/small.hps "scripts/$odd"
    expect_status 2 heapproof export --script scripts --ram 50K --flash 80K
    expect_output 'scripts/long.hps: will not run'
    compile_export
    run_board "$slots"
    expect_report 2
    expect_output 'of 7 scripts, 3 passed, 0 failed, 4 not run'
    expect_output 'large.hps: not run: --ram 50K has no room for its arena'
    expect_output 'many.hps: not run: --ram 50K has no room for its steps'
    expect_output 'long.hps: not run: --flash 80K has no room for it'
    expect_output 'race.hps: not run: line 2: a board cannot follow a schedule'
    [ "$(jq -r '.campaigns[0].scripts[0].script' out/results.json)" = "scripts/$odd" ] ||
        fail 'the odd name has changed'
    grep -q '4 scripts were not run on a board' out/summary.md || fail 'they are not listed'
}

test_a_run_that_checks_nothing_does_not_pass_even_in_part() {
    printf 'arena 100000\na = alloc 8\n' >large.hps
    mkdir corpus
    printf 'arena 16\na = alloc 8\n' >corpus/declined
    heapproof export --script large.hps --script corpus --ram 50K --partial
    compile_export
    run_board "$slots"
    expect_report 2
    expect_output 'no script ran to its end'
}

test_a_script_that_the_adapter_cannot_take_does_not_pass_even_in_part() {
    printf 'arena 1024\na = alloc 8\n' >good.hps
    printf 'arena 1024\n\ntrim 8\n' >unknown.hps
    printf 'arena 16\na = alloc 8\n' >declined.hps
    heapproof export --script good.hps unknown.hps declined.hps --partial
    compile_export
    run_board "$slots"
    expect_report 2
    expect_output 'unknown.hps: incomplete: line 3: `trim` is not an operation of this target'
    expect_output 'declined.hps: incomplete: line 1: nothing was checked'
}

test_mistakes_are_named_and_lose_no_file() {
    printf 'arena 1024\na = alloc 8 8\n' >bad.hps
    mkdir empty
    while IFS='|' read -r words message; do
        # shellcheck disable=SC2086 # a list of words
        expect_status 2 heapproof export $words
        expect_output "$message"
        [ ! -e heapproof_board.c ] || fail "a file was written for: $words"
    done <<'END'
|needs --script
--script bad.hps|bad.hps:2: expected the end of the line
--script missing.hps|missing.hps: cannot open
--script empty|holds no script
my_heap.c|link them with the file
ring --ram 20K|--ram 20K is too little
ring --flash 20K|--flash 20K is too little
ring --ram 64KB|--ram takes
END
    echo mine >heapproof_board.c
    expect_status 2 heapproof export ring
    [ "$(cat heapproof_board.c)" = mine ] || fail 'the file was replaced'
}

test_an_installed_copy_exports_the_same() {
    (cd "$root" && make -s install NO_INSTALL=skip PREFIX="$scratch/prefix")
    prefix/bin/heapproof export ring --out installed
    heapproof export ring
    cmp installed/heapproof_board.c heapproof_board.c
}

run_cases
