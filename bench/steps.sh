#!/bin/sh
# The cost of a checked step: against the straightforward harness, against the allocator and its
# walker alone, and as the live blocks grow.
# shellcheck source=bench/steps_lib.sh
. "$(dirname "$0")/steps_lib.sh"
export HEAPPROOF_OFF=schedules

# both FUNCTION SUFFIX ARGUMENT...: as the command builds it, and with everything instrumented.
both() {
    build=$1 suffix=$2
    shift 2
    "$build" "ours$suffix" "$@"
    "$build" "straightforward$suffix" "$@" -I"$root/bench/straightforward" "$sanitize" \
        -fsanitize=fuzzer-no-link
}

# row NAME BARE-ADAPTER SOURCE...: the target's own files are built already.
row() {
    name=$1
    compile bare -O1 "$sanitize" "$coverage" -Dhp_adapter=bare_adapter -Dsample_lock=bare_lock \
        -Dsample_unlock=bare_unlock -Dsample_illegal_free=bare_illegal_free "$2"
    shift 2
    compile ours-subject -O1 "$sanitize" "$coverage" "$@"
    compile straightforward-subject -O1 "$sanitize" -fsanitize=fuzzer-no-link "$@"
    for build in ours straightforward; do
        link "$build" "$build"-*/*.o bare/*.o
    done
    # These two targets hold only a few dozen blocks, so they have no steady state to compare.
    steady=
    case $name in handle | temp) ;; *)
        steady="$(measure ./ours alone 100) $(measure ./ours checked 10)"
        steady="$steady $(measure ./ours checked 100) $(measure ./ours checked 1000)"
        ;;
    esac
    # An instrumented harness cannot read poisoned blocks, so it is spared the poisoning.
    echo "$name $(measure ./ours mutated) $(HEAPPROOF_OFF=schedules,stray-access measure ./straightforward mutated)" \
        "$steady" |
        awk '{ printf "| %s | %.0f | %.1f |", $1, 1e6 / $2, $3 / $2 } NF == 3 { print " | | |"; next }
            { printf " %.1f | %.2f, %.2f, %.1f | %.1f, %.1f |\n", $6 / $4, $5 / 1000, $6 / 1000,
                $7 / 1000, $6 / $5, $7 / $6 }'
}

both harness ''
echo '| Target | Thousand steps a second | Times the straightforward harness | Cost against allocator and walker | Microseconds with 10, 100, 1,000 live | Growth |'
echo '| --- | --- | --- | --- | --- | --- |'
row adapter "$root/tests/fixtures/heap/adapter.c" "$root"/tests/fixtures/heap/*.c
for name in ${NAMES:-$(awk '/^[a-z]/ { print $1 }' "$root/allocators.list")}; do
    both model -target "$name"
    row "$name" "$root/bench/bare/$name.c" "$root/alloc/$name"_*.c
done
