# shellcheck shell=sh
# Plants the faults of fixtures/heap/faults.txt in the sample heap.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/lib.sh"

sample=$root/tests/fixtures/heap

# on_sample COMMAND ARGUMENT...: runs heapproof on the sample heap, with its output in ./out.
on_sample() {
    sample_command=$1
    shift
    heapproof "$sample_command" "$sample/sample_heap.c" "$sample/adapter.c" --out out "$@"
}

# run_program FILE CFLAGS...: builds a finding's C program on the sample heap alone, and runs it.
run_program() {
    clang -g -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all -no-pie \
        -I"$root/fuzz/include" -o program "$sample/sample_heap.c" "$sample/adapter.c" "$@" ||
        return 2
    ./program || return 1
}

# expect_found FAULT CFLAGS...: it is found from nothing, under one of its rules. The time is only
# a bound for a run that goes wrong.
expect_found() {
    fault=$1
    shift
    rules=$(awk -v name="$fault" '$1 == name { print $2 }' "$sample/faults.txt")
    expect_status 1 on_sample fuzz --fresh --seed 1 --time 120 -- -DFAULT="$fault" "$@"
    expect_json out/results.json ".findings | length == 1 and (.[0].rule | test(\"^($rules)\$\"))"
    script=out/$(jq -r '.findings[0].script' out/results.json)
    [ "$(grep -vc '^#\|^arena' "$script")" -le 10 ] || fail "more than 10 steps: $(cat "$script")"
    cp "$script" found.hps
    cp "${script%.hps}.c" found.c
}

# expect_shown FAULT: it is found, and its C program fails with it.
expect_shown() {
    expect_found "$1"
    expect_status 1 run_program found.c -DFAULT="$1"
}

# expect_told_apart FAULT: as well, its script and program fail with it and pass without it.
expect_told_apart() {
    expect_shown "$1"
    expect_status 0 run_program found.c
    expect_status 1 on_sample replay --script found.hps -- -DFAULT="$1"
    expect_status 0 on_sample replay --script found.hps
}
