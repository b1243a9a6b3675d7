#!/bin/sh
# index.html as a real browser lays it out. A probe page loads it in frames and measures it.
# shellcheck source=tests/report_lib.sh
. "$(dirname "$0")/report_lib.sh"

# measure SCHEME: 0 for dark and 1 for light. Leaves the probe's answer in seen.json.
measure() {
    cp "$root/tests/fixtures/results/probe.html" .
    # Chromium refuses to start its sandbox as root, which CI containers are.
    as_root=
    [ "$(id -u)" != 0 ] || as_root=--no-sandbox
    HOME=$scratch timeout 120 chromium --headless ${as_root:+"$as_root"} --disable-gpu --no-first-run \
        --disable-background-networking --disable-component-update \
        --host-resolver-rules='MAP * ~NOTFOUND' --allow-file-access-from-files \
        --user-data-dir="$scratch/profile" --blink-settings=preferredColorScheme="$1" \
        --dump-dom "file://$scratch/probe.html" >dom.html 2>browser.log
    sed -n 's/.*<output>\(.*\)<\/output>.*/\1/p' dom.html >seen.json
    expect_json seen.json 'length == 2 and all(.verdictTop < 100 and .overflow == 0 and .contrast >= 4.5)'
}

test_a_passing_report_in_the_light() {
    results a passed
    report 0 a
    measure 1
    expect_json seen.json 'all(.verdict == "heapproof: passed" and .lightness > 0.9 and .plotHeight > 50)'
}

test_a_failing_and_hostile_report_in_the_dark() {
    results a passed "$hostile"
    results b failed "$hostile"
    report 1 a b
    measure 0
    expect_json seen.json 'all(.verdict == "heapproof: failed" and .lightness < 0.1 and .images == 0)'
    # One byte of overlap in an arena of a megabyte can be seen.
    expect_json seen.json 'all(.offending == 1 and .overlapPixels >= 3)'
}

run_cases
