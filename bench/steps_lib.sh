# shellcheck shell=sh
# Builds and runs step_cost.c, in a folder named after the benchmark.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
rm -rf "$root/build/bench/$(basename "$0" .sh)"
mkdir -p "$root/build/bench/$(basename "$0" .sh)"
cd "$root/build/bench/$(basename "$0" .sh)"
sanitize=-fsanitize=address,undefined
# shellcheck disable=SC2034 # for the files that source this one
coverage=-fsanitize-coverage=inline-8bit-counters,pc-table

# compile FOLDER FLAG-OR-SOURCE...: the sources must differ in name.
compile() (
    rm -rf "$1"
    mkdir "$1"
    cd "$1"
    shift
    clang -std=c11 -D_GNU_SOURCE -fno-builtin -fno-pie "$@" -I"$root" -I"$root/fuzz/include" \
        -I"$root/alloc" -c
)

# harness PREFIX FLAG...: the core is one unit, as the command builds it.
harness() {
    prefix=$1
    shift
    for source in "$root"/fuzz/harness/core/*.c "$root"/fuzz/harness/rules/*.c \
        "$root"/fuzz/harness/operations/*.c; do
        echo "#include \"$source\""
    done >core.c
    compile "$prefix-harness" -O2 "$@" "$PWD/core.c" "$root"/fuzz/harness/host/*.c \
        "$root"/fuzz/script/*.c "$root"/fuzz/search/*.c "$root/bench/step_cost.c"
}

# model FOLDER NAME FLAG...
model() {
    folder=$1 name=$2
    shift 2
    compile "$folder" -O2 "$@" "$root/models/$name"_*.c "$root"/models/shared/*.c \
        "$root/fuzz/targets/$name"_*.c "$root"/fuzz/targets/shared/*.c
}

# link PROGRAM OBJECT...
link() {
    clang++ -no-pie "$sanitize" -o "$@" \
        "$(clang -print-runtime-dir)/libclang_rt.fuzzer_no_main-$(uname -m).a"
}

# The least of three, since noise only ever adds.
measure() {
    for _ in 1 2 3; do ASAN_OPTIONS=detect_leaks=0 "$@" || exit 2; done | sort -n | head -n 1
}
