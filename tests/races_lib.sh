# shellcheck shell=sh
# Plants races in the allocators of fixtures/races. LOCK picks the kind of lock: see locks.h there.
# shellcheck source=tests/shapes_lib.sh
. "$(dirname "$0")/shapes_lib.sh"

shapes=$root/tests/fixtures/races
export LOCK=1

# expect_race FIXTURE FAULT RULES CFLAGS...: as expect_found, and it takes an interruption. With FULL=1
# it also replays a hundred times, and is not found without schedules.
expect_race() {
    expect_found "$@"
    expect_json out/results.json '.findings[0] | any(.needs[]; . == "schedules")'
    is_full || return 0
    shift 3
    mkdir copies
    for copy in $(seq 100); do cp "$found" "copies/$copy.hps"; done
    expect_status 1 env FAULT="$fault" heapproof replay "$shapes/$fixture" --script copies --out again -- "$@"
    expect_json again/results.json '[.campaigns[0].scripts[] | select(.status == "failed")] | length == 100'
    expect_status 0 env FAULT="$fault" heapproof fuzz "$shapes/$fixture" --off schedules --time 2 \
        --out alone -- "$@"
}
