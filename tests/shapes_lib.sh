# shellcheck shell=sh
# Plants faults in the allocators of fixtures/shapes.
# shellcheck source=tests/adapter_lib.sh
. "$(dirname "$0")/adapter_lib.sh"

shapes=$root/tests/fixtures/shapes

is_full() {
    [ "${FULL:-0}" != 0 ]
}

engines() {
    echo libfuzzer
    ! is_full || echo afl
}

# expect_correct FIXTURE CFLAGS...
expect_correct() {
    fixture=$1
    shift
    for engine in $(engines); do
        expect_status 0 heapproof fuzz "$shapes/$fixture" --engine "$engine" --fresh --seed 1 \
            --time "$(is_full && echo 10 || echo 1)" --out out -- "$@"
    done
}

# expect_found FIXTURE FAULT RULES CFLAGS...: it is found from nothing, under one of the rules, and
# shrunk. The time is only a bound for a run that goes wrong.
expect_found() {
    fixture=$1 fault=$2 rules=$3
    shift 3
    for engine in $(engines); do
        expect_status 1 env FAULT="$fault" heapproof fuzz "$shapes/$fixture" --engine "$engine" \
            --fresh --seed 1 --time 60 --out out -- "$@"
        expect_json out/results.json ".findings | length == 1 and (.[0].rule | test(\"^($rules)\$\"))"
        found=out/$(jq -r '.findings[0].script' out/results.json)
        [ "$(grep -vc '^#\|^arena\|^format\|^$' "$found")" -le 8 ] ||
            fail "more than 8 steps: $(cat "$found")"
    done
    ! is_full || expect_program_tells_apart
}

# expect_program_tells_apart: the latest finding's program fails with its fault, and only with it.
expect_program_tells_apart() {
    build_as_told "${found%.hps}.c"
    ! FAULT=$fault ./a.out >program.log 2>&1 || fail "the program passes with $fault"
    expect_status 0 ./a.out
}

# expect_shown FIXTURE FAULT RULE TEXT STEP...: these steps break the rule, with these words.
expect_shown() {
    fixture=$1 fault=$2 rule=$3 words=$4
    shift 4
    script "$@"
    expect_status 1 env FAULT="$fault" heapproof replay "$shapes/$fixture" --script steps.hps --out out
    expect_output "$words"
    expect_json out/results.json ".findings[0].rule == \"$rule\""
    if is_full; then
        expect_status 0 heapproof replay "$shapes/$fixture" --script steps.hps --out out
        expect_found "$fixture" "$fault" '.*'
    fi
}
