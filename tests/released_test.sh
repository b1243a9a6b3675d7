#!/bin/sh
# What each release wrote still means the same. fixtures/released/ holds folders by version, each
# made by that release: never edit one.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

releases=$root/tests/fixtures/released

# Each script uses every step of its allocator, and its comments are what the release made of them.
test_scripts_and_engine_inputs() {
    for script in "$releases"/*/*.hps; do
        expect_status 0 heapproof replay "$(basename "$script" .hps)" --trace --out out \
            --script "$script" --script "${script%.hps}.input"
        cat "$script" "$script" >expected
        sed -n 's/^ *[0-9][0-9]*  \([a-z]\)/\1/p' .output | diff expected -
    done
}

test_results_open_whole() {
    for release in "$releases"/*; do
        expect_status 1 heapproof report "$release" --out out
        kept='{proofs, campaigns, findings: (.findings | map(del(.replay, .program)))}'
        jq -S "$kept" "$release/results.json" >expected
        jq -S "$kept" out/results.json | diff expected -
    done
}

test_a_finding_keeps_its_id_for_baselines() {
    for release in "$releases"/*; do
        expect_status 1 heapproof replay "$release/wrapping.c" --script "$release/findings" --out out
        expect_json out/results.json "[.findings[] | ., .symptoms[]? | .id] | sort ==
            $(jq -c '[.findings[].id] | sort' "$release/results.json")"
        expect_status 0 heapproof fuzz "$release/wrapping.c" --known "$release/findings" --time 1 --out known
    done
}

run_cases
