#!/bin/sh
# Builds a fuzz target under the OSS-Fuzz contract: from $CC, $CFLAGS, $CXX, $CXXFLAGS and
# $LIB_FUZZING_ENGINE, into $OUT.
#
#     oss-fuzz.sh NAME SOURCE...     your allocator and its adapter
#     oss-fuzz.sh NAME               a built-in allocator
#
# SEEDS may name a folder of scripts or inputs for the seed corpus.
# shellcheck disable=SC2086 # the contract's variables are lists of words
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
name=${1:?usage: oss-fuzz.sh NAME [SOURCE...]}
shift
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# harness FOLDER SOURCE...: with no instrumentation, as it has to read memory that it has poisoned.
harness() (
    mkdir -p "$work/$1"
    cd "$work/$1"
    shift
    $CC $CFLAGS -fno-sanitize=all -O2 -std=c11 -D_GNU_SOURCE -fno-builtin -I"$root" \
        -I"$root/fuzz/include" -I"$root/alloc" -c "$@"
)

for folder in "$root"/fuzz/harness/*/; do
    harness "all/$(basename "$folder")" "$folder"*.c
done
harness all/rest "$root"/fuzz/script/*.c "$root"/fuzz/search/*.c \
    "$root"/fuzz/link/*.c
for source in "$root"/fuzz/engines/*.c; do
    case ${source##*/} in
    afl_*) ;;
    *_main.c) harness main "$source" ;;
    *) harness all/rest "$source" ;;
    esac
done
harness runner-parts "$root"/fuzz/runner/*.c
if [ $# = 0 ]; then
    harness all/rest "$root/models/$name"_*.c "$root"/models/shared/*.c \
        "$root/fuzz/targets/$name"_*.c "$root"/fuzz/targets/shared/*.c
    set -- "$root/alloc/$name"_*.c
fi

# Points of interruption stand in for AddressSanitizer's checks, so they need that sanitizer.
points=
if grep -qs HP_THREAD_SAFE "$@" "$root/fuzz/targets/${name}_target.c"; then
    case $CFLAGS in *-fsanitize=*address*) points=@$root/fuzz/link/points.flags ;; esac
fi
[ -z "$points" ] || harness all/points "$root"/fuzz/points/*.c

count=0
for source; do
    count=$((count + 1))
    case $source in
    *.cc | *.cpp | *.cxx | *.C | *.c++) compile="$CXX -std=gnu++17 $CXXFLAGS" ;;
    *) compile="$CC $CFLAGS" ;;
    esac
    # Points emulate thread-local storage, and libFuzzer's depth of the stack is in the real one.
    $compile -fno-builtin -fno-common -I"$root/fuzz/include" \
        ${points:+"$points" -fno-sanitize-coverage=stack-depth} \
        -c "$source" -o "$work/subject-$count.o"
    [ -z "$points" ] || objcopy --redefine-syms="$root/fuzz/link/points.txt" "$work/subject-$count.o"
    objcopy --redefine-syms="$root/fuzz/link/substitutes.txt" "$work/subject-$count.o"
done

# link OUTPUT MAIN-AND-ENGINE...: the program reads its map, to find the allocator's variables.
link() {
    $CXX $CXXFLAGS -fuse-ld=bfd -Xlinker -Map="$1.map" -o "$@" "$work"/all/*/*.o \
        "$root/fuzz/link/subject-start.ld" "$work"/subject-*.o "$root/fuzz/link/subject-end.ld"
}

link "$OUT/$name" "$work/main/libfuzzer_main.o" $LIB_FUZZING_ENGINE
printf '[libfuzzer]\nmax_len = 32768\n' >"$OUT/$name.options"
[ -n "${SEEDS:-}" ] || exit 0
link "$work/runner" "$work"/runner-parts/*.o
mkdir "$work/seeds"
"$work/runner" encode "$work/reply" "$SEEDS" "$work/seeds"
! grep '^error' "$work/reply" >&2 || exit 2
zip -qj "$OUT/${name}_seed_corpus.zip" "$work"/seeds/*
