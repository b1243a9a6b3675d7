#!/bin/sh
# The cost of a checked step: against the straightforward harness, against the allocator and its
# walker alone, and as the live blocks grow.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$root/build/bench/steps"
cd "$root/build/bench/steps"
sanitize=-fsanitize=address,undefined
coverage=-fsanitize-coverage=inline-8bit-counters,pc-table

# compile FOLDER FLAG-OR-SOURCE...
compile() (
    rm -rf "$1"
    mkdir "$1"
    cd "$1"
    shift
    clang -std=c11 -D_GNU_SOURCE -fno-builtin -fno-pie "$@" -I"$root" -I"$root/fuzz/include" \
        -I"$root/alloc" -c
)

# both FOLDER SOURCE...: as the command builds them, and with everything instrumented.
both() {
    folder=$1
    shift
    compile "ours-$folder" -O2 "$@"
    compile "straightforward-$folder" -O2 -I"$root/bench/straightforward" "$sanitize" \
        -fsanitize=fuzzer-no-link "$@"
}

# The least of three, since noise only ever adds.
measure() {
    for _ in 1 2 3; do ASAN_OPTIONS=detect_leaks=0 "$@" || exit 2; done | sort -n | head -n 1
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
        clang++ -no-pie "$sanitize" -o "$build" "$build"-*/*.o bare/*.o \
            "$(clang -print-runtime-dir)/libclang_rt.fuzzer_no_main-$(uname -m).a"
    done
    # These two targets hold only a few dozen blocks, so they have no steady state to compare.
    steady=
    case $name in handle | temp) ;; *)
        steady="$(measure ./ours alone 100) $(measure ./ours checked 10)"
        steady="$steady $(measure ./ours checked 100) $(measure ./ours checked 1000)"
        ;;
    esac
    # An instrumented harness cannot read poisoned blocks, so it is spared the poisoning.
    echo "$name $(measure ./ours mutated) $(HEAPPROOF_OFF=stray-access measure ./straightforward mutated)" \
        "$steady" |
        awk '{ printf "| %s | %.0f | %.1f |", $1, 1e6 / $2, $3 / $2 } NF == 3 { print " | | |"; next }
            { printf " %.1f | %.2f, %.2f, %.1f | %.1f, %.1f |\n", $6 / $4, $5 / 1000, $6 / 1000,
                $7 / 1000, $6 / $5, $7 / $6 }'
}

both harness "$root"/fuzz/harness/*/*.c "$root"/fuzz/script/*.c "$root"/fuzz/search/*.c \
    "$root/bench/step_cost.c"
echo '| Target | Thousand steps a second | Times the straightforward harness | Cost against allocator and walker | Microseconds with 10, 100, 1,000 live | Growth |'
echo '| --- | --- | --- | --- | --- | --- |'
rm -rf ./*-target
row adapter "$root/tests/fixtures/heap/adapter.c" "$root"/tests/fixtures/heap/*.c
for name in ${NAMES:-$(awk '/^[a-z]/ { print $1 }' "$root/allocators.list")}; do
    both target "$root/models/$name"_*.c "$root"/models/shared/*.c "$root/fuzz/targets/$name"_*.c \
        "$root"/fuzz/targets/shared/*.c
    row "$name" "$root/bench/bare/$name.c" "$root/alloc/$name"_*.c
done
