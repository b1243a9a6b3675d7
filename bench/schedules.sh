#!/bin/sh
# The cost of a step with schedules, against the same step built and run without them.
# shellcheck source=bench/steps_lib.sh
. "$(dirname "$0")/steps_lib.sh"

rename() {
    table=$1
    shift
    for object; do
        objcopy --redefine-syms="$root/fuzz/link/$table" "$object"
    done
}

# row NAME SOURCE...
row() {
    name=$1
    shift
    compile without -O1 "$sanitize" "$coverage" "$@"
    compile marked "$sanitize" "@$root/fuzz/link/points.flags" -Xclang -disable-O0-optnone \
        -S -emit-llvm "$@"
    sed -i '/^attributes/s/ noinline//' marked/*.ll
    compile with -O1 "$coverage" -femulated-tls -Qunused-arguments "$PWD"/marked/*.ll
    rename points.txt with/*.o
    rename substitutes.txt with/*.o without/*.o
    link plain ours-*/*.o without/*.o
    link scheduled ours-*/*.o points/*.o with/*.o
    echo "$name $(HEAPPROOF_OFF=schedules measure ./plain checked 20)" \
        "$(measure ./scheduled checked 20) $(measure ./scheduled interrupted 20)" |
        awk '{ printf "| %s | %.2f | %.1f | %.1f |\n", $1, $2 / 1000, $3 / $2, $4 / $2 }'
}

harness ours
compile points -O2 "$root"/fuzz/points/*.c
echo '| Target | Microseconds without | Times that, never interrupted | Times that, with schedules |'
echo '| --- | --- | --- | --- |'
LOCK=1 row locked "$root/tests/fixtures/races/locked.c"
row pool "$root/tests/fixtures/races/pool.c" -DBLOCK=512
for name in ring handle bins; do
    model ours-target "$name"
    row "$name" "$root/alloc/$name"_*.c
done
