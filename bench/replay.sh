#!/bin/sh
# Seconds that a replay takes, as the heap and the script grow tenfold.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$root/build/bench/replay"
cd "$root/build/bench/replay"

# workload BLOCKS: takes so many, and then as often replaces one at random.
workload() {
    awk -v n="$1" 'BEGIN { srand(1); print "arena " 256 * n
        for (i = 0; i < n; i++) print "b" i " = alloc " 8 + int(rand() * 100)
        for (turn = 0; turn < n; turn++) {
            i = int(rand() * n); print "free b" i; print "b" i " = alloc " 8 + int(rand() * 100) } }' >"$1.hps"
}

# seconds TARGET BLOCKS [OPTION]
seconds() {
    "$root/build/heapproof" replay "$1" --script "$2.hps" --out out ${3:+"$3"} >log 2>&1
    jq '.campaigns[0].seconds' out/results.json
}

# least TARGET BLOCKS: of three runs, since a ratio doubles their noise.
least() {
    for _ in 1 2 3; do seconds "$@"; done | sort -g | sed -n 1p
}

workload 20000
workload 200000
glibc=$root/examples/adapters/glibc.c
echo '| Target | Seconds with 20,000 blocks | Times that with 200,000 | Times that with --every-step |'
echo '| --- | --- | --- | --- |'
echo "$(least "$glibc" 20000) $(least "$glibc" 200000) $(seconds "$glibc" 20000 --every-step)" |
    awk '{ printf "| glibc | %.2f | %.0f | %.0f |\n", $1, $2 / $1, $3 / $1 }'
for name in ring bins; do
    least $name 20000 | awk -v name=$name '{ printf "| %s | %.2f | | |\n", name, $1 }'
done
