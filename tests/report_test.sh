#!/bin/sh
# heapproof report: the formats, merging and baselines.
# shellcheck source=tests/report_lib.sh
. "$(dirname "$0")/report_lib.sh"

expect_cell() {
    expect_xpath out/index.html "string(//tr[th='$1']/td[@data-property='$2']/span)" "$3"
}

expect_changes() {
    expect_json out/results.json "[.changes[].kind] | unique == $1"
}

test_the_table_says_only_what_the_results_show() {
    results a passed
    results b failed
    report 1 a b
    expect_cell toy policy proved
    expect_cell toy placement fuzzed
    expect_cell toy walker 'not checked'
    expect_cell mine placement failed
    expect_status 0 cat out/summary.md
    expect_output '| toy | proved | not checked | fuzzed | not checked | proved |'
    expect_output 'toy: no whole proof for: x86_32.'
    expect_output 'toy: switched off: huge.'
}

test_a_failed_proof_on_one_machine_proves_nothing() {
    results a passed
    results b passed '.verdict = "failed" | .proofs[0] += {machine: "x86_32", status: "failed", properties: {}}'
    report 1 a b
    expect_cell toy policy 'not checked'
}

test_junit_and_sarif_follow_the_verdict() {
    results a passed
    report 0 a
    expect_xpath out/junit.xml 'count(//failure | //error)' 0
    expect_json out/results.sarif '.version == "2.1.0" and .runs[0].results == []'
    results b failed
    report 1 b
    expect_xpath out/junit.xml 'string(//testcase[@name="overlap-1"]/failure/@message)' \
        'Two live blocks overlap'
    expect_json out/results.sarif '.runs[0].results[0] | .ruleId == "fuzz/overlap" and
        .partialFingerprints.primaryLocationLineHash == "overlap-1" and
        .locations[0].physicalLocation == {artifactLocation: {uri: "my%20heap.c"}, region: {startLine: 7}}'
    expect_json out/results.sarif '.runs[0].tool.driver.rules[0] | has("fullDescription") and has("help")'
    rm -r out
    report 2 nowhere elsewhere
    expect_xpath out/junit.xml 'count(//error) > 1' true
    expect_xpath out/junit.xml 'count(//testcase[@name = following-sibling::testcase/@name])' 0
    expect_json out/results.sarif '.runs[0].invocations[0].executionSuccessful == false'
}

test_a_merge_carries_files_and_repeats_nothing() {
    results a failed '.findings[0].step = 9'
    results b failed '.campaigns[0].seed = 3'
    mkdir -p a/corpus/mine b/corpus/mine
    touch a/corpus/mine/one b/corpus/mine/two
    report 1 a b a
    rm -r a b
    report 1 out
    expect_json out/results.json '(.campaigns | length) == 2 and (.findings | map(.step)) == [2]
        and .findings[0].replay[-1] == "out/findings/overlap-1.hps"'
    expect_status 0 cat out/findings/overlap-1.hps out/findings/overlap-1.c out/corpus/mine/one \
        out/corpus/mine/two
    expect_output 'from b'
}

test_a_merge_takes_no_file_from_outside_its_folders() {
    echo private >note.c
    results a failed '.findings[0].program = "../note.c"'
    ln -sf ../../note.c a/findings/overlap-1.hps
    report 1 a
    expect_json out/results.json '.findings[0] | has("script") or has("program") | not'
    expect_status 1 grep -r private out
}

test_one_unfinished_shard_makes_the_whole_incomplete() {
    results a passed
    results b passed '.verdict = "incomplete" | .runs[0].errors = ["the run did not finish"]'
    report 2 a b
    results b passed '.verdict = "incomplete" | .proofs = [] | .campaigns = []'
    report 2 a b
}

test_bad_results_are_refused_with_the_cause() {
    results a failed '.verdict = "passed"'
    report 2 a
    expect_output 'a/results.json: the verdict is "passed", but the contents give "failed"'
    results a passed '.format = 2'
    report 2 a
    expect_output 'needs a later heapproof'
    results a passed 'del(.proofs[0].status)'
    report 2 a
    expect_output 'proofs[0]'
    truncate -s 100 a/results.json
    report 2 a
    expect_output 'a/results.json: line'
    report 2
}

test_a_bad_input_does_not_cost_the_good_one() {
    results out failed
    cp out/results.json before
    report 2 out nowhere
    cmp before out/results.json
}

test_members_from_a_later_release_survive() {
    results a passed '.campaigns[0].novelty = [1]'
    report 0 a
    expect_json out/results.json '.campaigns[0].novelty == [1]'
}

test_a_baseline_tells_new_findings_from_old_and_mended_ones() {
    results old failed
    report 0 old --baseline old
    expect_changes '["known finding"]'
    expect_cell mine placement 'known finding'
    expect_xpath out/junit.xml 'count(//failure | //error)' 0
    expect_json out/results.sarif '.runs[0].results == []'
    report 1 out
    results new failed '.findings[0].id = "overlap-2"'
    report 1 new --baseline old
    expect_changes '["new finding", "not seen"]'
    results new failed '.verdict = "passed" | .findings = [] | .campaigns[0].status = "passed"'
    report 0 new --baseline old
    expect_changes '["mended"]'
}

test_a_baseline_fails_on_a_lost_proof_or_lost_coverage() {
    results old passed
    report 0 old --baseline old
    expect_changes '[]'
    for edit in '.proofs = []' '.proofs[0].partial = true' 'del(.proofs[0].properties.policy)' \
        '.proofs[0].trusted += [{function: "f", clause: "c"}]'; do
        results new passed "$edit"
        report 1 new --baseline old
        expect_changes '["lost proof"]'
    done
    for edit in '.campaigns = []' '.campaigns[0].coverage.lines.hit = 8' \
        '.campaigns[0].coverage.branches.hit = 3' '.campaigns[0].checks |= .[1:]' \
        '.campaigns[0].off += ["zero-sizes"]' 'del(.campaigns[0].operations.resize)' \
        '.campaigns[0].bits = 32' '.campaigns[0].kind = "replay"'; do
        results new passed "$edit"
        report 1 new --baseline old
        expect_changes '["lost coverage"]'
    done
    results new passed '.campaigns[0].coverage.lines = {hit: 4, total: 5}'
    report 0 new --baseline old
}

test_a_finding_is_not_mended_by_looking_away() {
    results old failed
    passes='.verdict = "passed" | .findings = [] | .campaigns[0].status = "passed"'
    for edit in '.off = ["huge-sizes"]' '.operations = {}' '.bits = 32' '.target = "other"'; do
        results new failed "$passes | .campaigns[0] |= ($edit)"
        report 1 new --baseline old
        expect_changes '["lost coverage", "not seen"]'
    done
}

test_a_loss_outlives_a_merge() {
    results old passed
    results new passed '.campaigns = []'
    report 1 new --baseline old
    report 1 out
    expect_changes '["lost coverage"]'
}

test_an_unfinished_run_or_baseline_is_named_as_such() {
    results whole passed
    results cut passed '.verdict = "incomplete" | .runs[0].errors = ["killed"] | .campaigns = []'
    report 2 cut --baseline whole
    report 0 whole --baseline cut
    expect_json out/results.json 'any(.changes[]; .kind == "incomplete")'
}

test_one_name_for_different_sources_is_pointed_out() {
    results a passed '.campaigns[0].sources = ["my_toy.c"]'
    report 0 a
    expect_status 0 cat out/summary.md
    expect_output 'different sources: toy, my_toy.c.'
}

test_hostile_text_stays_text_in_every_format() {
    results a passed "$hostile"
    results b failed "$hostile"
    report 1 a b --baseline a
    ! grep -q "$(printf '\033')" .output out/*.* || fail "a control character got through"
    expect_xpath out/index.html 'count(//img | //script | //a | //@onerror)' 0
    expect_xpath out/index.html 'contains(//article/h3, "<img src=x onerror=alert(1)>]]>")' true
    expect_xpath out/junit.xml 'count(//img) = 0 and count(//failure[contains(@message, "<img")]) > 0' true
    expect_json out/results.sarif '[.. | .uri? // empty | test("^[A-Za-z0-9%/._~-]+$")] | all'
    expect_json out/results.sarif '.runs[0].results[0].message.text | contains("\\[a\\]") and contains("{{0}}")'
    { echo '<r>' && cmark-gfm --unsafe -e table -e autolink out/summary.md && echo '</r>'; } >page
    expect_xpath page 'count(//img | //a | //em)' 0
    expect_xpath page 'concat(count(//h1), " ", count(//tbody/tr), " ", count(//tbody//td))' '1 2 16'
}

test_a_job_without_a_checkout_records_its_commit() {
    results a passed
    unset GITHUB_SHA
    export GIT_CEILING_DIRECTORIES="$scratch_root" CI_COMMIT_SHA=abc123
    report 0 a
    expect_json out/results.json '.runs[0].commit == "abc123"'
}

test_a_name_that_is_not_utf8_is_reported() {
    report 2 "$(printf 'caf\351\033')"
    expect_output 'caf\xe9\x1b'
    expect_xpath out/index.html 'contains(//pre, "caf")' true
    expect_json out/results.json '.runs[0].errors | length == 1'
}

run_cases
