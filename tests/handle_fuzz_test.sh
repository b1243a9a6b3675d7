#!/bin/sh
# The fuzzer on the handle heap: it passes, and finds each fault that is planted in a copy.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=tests/planted.sh
. "$root/tests/planted.sh"

test_handle_heap_passes() {
    expect_status 0 heapproof fuzz handle --engine both --time 1 --out out
    expect_json out/results.json '[.campaigns[] | select(.status == "passed" and .served > 0 and
        .totals.walker == .totals.model and .totals.model.used > 0)] | length == 2'
}

# Each fault costs a build. Without FULL=1, those after the listing's and the walker that always
# says "sound" are only planted, which shows that they still apply.
test_planted_faults_are_found() {
    for name in $(planted_faults handle); do
        case ${FULL:-0}:$name in
        1:* | *-dress-* | *-always-sound) expect_caught "$name" libfuzzer ;;
        *) plant_fault "$name" ;;
        esac
    done
}

run_cases
