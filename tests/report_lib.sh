# shellcheck shell=sh
# What the tests of the reports share.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

# results FOLDER passed|failed [FILTER]: a folder of stored results, edited with jq.
results() {
    mkdir -p "$1/findings"
    jq "${3:-.}" "$root/tests/fixtures/results/$2.json" >"$1/results.json"
    echo "arena 1 # from $1" >"$1/findings/overlap-1.hps"
    echo 'int main(void) {}' >"$1/findings/overlap-1.c"
}

# report STATUS ARGUMENT...
report() {
    report_status=$1
    shift
    expect_status "$report_status" heapproof report --out out "$@"
}

# expect_xpath FILE EXPRESSION VALUE. The page is well-formed XML too.
expect_xpath() {
    xpath_value=$(xmllint --xpath "$2" "$1")
    [ "$xpath_value" = "$3" ] || fail "$1: $2 is '$xpath_value', not '$3'"
}

# Puts markup of every kind into each string that a user can influence.
# shellcheck disable=SC2016,SC2034 # it is jq's, and the tests use it
hostile='
    "<img src=x onerror=alert(1)>]]>\"&amp; `|`` [a](http://a.example) {0} *b*\n# c\u001b[2J\r\u202e\uffff" as $bad
    | .proofs[].problems += [{rule: "unproved", file: "f", line: 1, function: "g", message: "m"}]
    | .runs[].errors += ["e"]
    | walk(if type == "object" then with_entries(
          if .key | IN("verdict", "status", "kind", "property") then .
          elif .value | type == "string" then .value += $bad
          elif .value | type == "array" then .value |= map(if type == "string" then . + $bad else . end)
          elif .key | IN("operations", "tools") then .value |= with_entries(.key += $bad)
          else . end) else . end)
    | if .verdict == "passed" then .verdict = "incomplete" else . end'
